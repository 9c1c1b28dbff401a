"""Going through the config flow as the frontend does."""

import asyncio

from homeassistant.data_entry_flow import FlowResultType

from .rig import DOMAIN


async def submit(hass, result, **data):
    """Submit a form, and wait out any progress as the frontend does."""
    result = await hass.config_entries.flow.async_configure(result["flow_id"], data)
    while result["type"] is FlowResultType.SHOW_PROGRESS:
        await asyncio.sleep(0.1)
        result = await hass.config_entries.flow.async_configure(result["flow_id"])
    return result


async def start(hass, device, set_id=1):
    result = await hass.config_entries.flow.async_init(
        DOMAIN, context={"source": "user"}
    )
    return await submit(hass, result, device=device, set_id=set_id)


def defaults(result):
    return result["data_schema"]({})


def suggested(result):
    """Return what the frontend submits for a form that nobody touched."""
    return {
        key.schema: key.description["suggested_value"]
        if key.description
        else key.default()
        for key in result["data_schema"].schema
    }


async def reconfigure(hass, entry, **changes):
    """Submit the first form of a reconfiguration."""
    result = await hass.config_entries.flow.async_init(
        DOMAIN, context={"source": "reconfigure", "entry_id": entry.entry_id}
    )
    return await submit(hass, result, **suggested(result) | changes)


async def submit_all(hass, result):
    """Submit each form untouched, and return how the flow ends."""
    for _ in range(8):
        if result["type"] is not FlowResultType.FORM:
            break
        assert not result["errors"]
        result = await submit(hass, result, **suggested(result))
    assert result["type"] is not FlowResultType.FORM
    return result


async def keep_submitting(hass, result, times=5):
    """Submit each form untouched, even one that comes back, until the flow ends."""
    for _ in range(times):
        if result["type"] is FlowResultType.FORM:
            result = await submit(hass, result, **suggested(result))
    return result


def choices(result):
    """Return what a form offers under "What next?"."""
    return result["data_schema"].schema["next"].config["options"]
