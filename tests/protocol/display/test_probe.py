"""Finding out which Set IDs answer on a cable."""

import pytest

from custom_components.lg_serial.ports import async_get_ports
from custom_components.lg_serial.protocol import answering
from simulator import TV
from tests.helpers.household import quirky


@pytest.mark.parametrize("reply_time", [0.03, 0.19, 0.7])
@pytest.mark.parametrize("set_id", [2, 4])
async def test_a_reply_with_id_00_is_not_given_to_a_silent_id(
    hass, rig, set_id, reply_time
):
    form = "{letter} 00 {status}{data}x"
    nameless = quirky("webos", set_id, form=form, reply_time=reply_time)
    await rig.connect(nameless, TV(set_id=9))
    async with async_get_ports(hass).try_out(rig.port.url) as (bus, _):
        assert await answering(bus, [0, 2, 3, 4, 9]) == {set_id, 9}
