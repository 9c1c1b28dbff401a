"""Fixtures: a controlled clock, and a rig of simulated sets."""

import logging
import random

import pytest

from simulator.paces import PACES
from tests.helpers.rig import Rig
from tools.clock import virtual_time


@pytest.fixture(autouse=True)
async def clock(request):
    """Run on virtual time, unless the test involves another process."""
    # A coordinator draws the fraction of a second at which it polls.
    random.seed(1)
    if "real_time" in request.keywords:
        yield
    else:
        with virtual_time():
            yield


@pytest.fixture
async def rig(
    clock, hass, enable_custom_integrations, socket_enabled, tmp_path, caplog
):
    """Give a test simulated sets, and fail it if anything logs an error."""
    # Logging every frame, platform and entity would slow the suite.
    caplog.set_level(logging.WARNING, "homeassistant")
    caplog.set_level(logging.INFO)
    rig = Rig(hass, tmp_path)
    yield rig
    await rig.close()
    errors = [r for r in caplog.get_records("call") if r.levelno >= logging.ERROR]
    assert rig.expects_errors or not errors


@pytest.fixture(params=PACES)
def pace(request, rig):
    """Run a test with quick sets, and with sets as slow as the recorded ones."""
    rig.pace = request.param
    return request.param


@pytest.fixture
async def tv(rig):
    """Set up one webOS set that is on, with all its settings read."""
    return await rig.add_tv()
