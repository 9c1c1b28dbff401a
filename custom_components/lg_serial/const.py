"""Names that several modules share."""

import logging
from typing import Final

DOMAIN: Final = "lg_serial"
LOGGER: Final = logging.getLogger(__package__)

CONF_SET_ID: Final = "set_id"

# The key of a set's media player.
PLAYER: Final = "tv"
# The key of the setting that turns the picture off while the sound goes on.
SCREEN: Final = "screen"
# The key of the binary sensor that says that a set did not come on.
START_FAILED: Final = "start_failed"
