"""A pytest plugin with which `scripts/test-newest` runs the same tests.

The tests import their helpers from the test plugin for the oldest supported Home
Assistant. The plugin for the newest has the same helpers in a package of another name.
"""

from importlib import import_module
import sys


def pytest_load_initial_conftests():
    """Offer the newer plugin's modules under the names that the tests import."""
    for module in ("", ".common"):
        sys.modules[f"pytest_homeassistant_custom_component{module}"] = import_module(
            f"pytest_homeassistant{module}"
        )
