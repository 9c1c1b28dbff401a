"""Impatient households, played through Home Assistant.

HOUSEHOLD_SEEDS=4000 in the environment plays more of them, and 17-18 plays only
the seventeenth. HOUSEHOLD_LOG names a file to which their outcomes are added.
"""

import json
import os
from pathlib import Path
import random

import pytest

from homeassistant.setup import async_setup_component
from tests.helpers.impatient import Household

SEEDS = range(*map(int, os.environ.get("HOUSEHOLD_SEEDS", "40").split("-")))
BATCH = 10


def log(household, faults):
    if path := os.environ.get("HOUSEHOLD_LOG"):
        with Path(path).open("a") as file:
            print(json.dumps(household.outcome() | {"faults": faults}), file=file)


@pytest.mark.parametrize("first", SEEDS[::BATCH])
async def test_nothing_hangs_comes_late_or_holds_up_off(hass, rig, first):
    assert await async_setup_component(hass, "scene", {})
    failures = []
    for seed in range(first, min(first + BATCH, SEEDS.stop)):
        # A coordinator draws the fraction of a second at which it polls.
        random.seed(seed)
        household = Household(rig, seed)
        log(household, faults := await household.live())
        if faults:
            story = " ".join(household.story)
            failures.append(f"seed {seed}, {household.pace}: {faults[:3]} in {story}")
    assert not failures, "\n".join(failures)
