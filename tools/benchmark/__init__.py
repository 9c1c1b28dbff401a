"""Measures the integration through Home Assistant's actions and states."""

# It must come before the test plugin, to put probatio in voluptuous's place.
import homeassistant  # noqa: F401
