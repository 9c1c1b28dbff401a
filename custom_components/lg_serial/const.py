"""Names that several modules share."""

import logging
from typing import Final

DOMAIN: Final = "lg_serial"
LOGGER: Final = logging.getLogger(__package__)

CONF_SET_ID: Final = "set_id"

# The key of a set's media player.
PLAYER: Final = "tv"
