"""Our own translations, where Home Assistant does not apply them itself."""

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.translation import (
    async_get_cached_translations,
    async_get_translations,
)

from .const import DOMAIN


async def async_load_labels(hass: HomeAssistant) -> None:
    """Make `async_label` work before the integration has been set up."""
    await async_get_translations(hass, hass.config.language, "selector", {DOMAIN})


@callback
def async_label(hass: HomeAssistant, selector: str, option: str) -> str:
    """Return the label of a selector's option, in the home's language."""
    texts = async_get_cached_translations(
        hass, hass.config.language, "selector", DOMAIN
    )
    return texts.get(f"component.{DOMAIN}.selector.{selector}.options.{option}", option)
