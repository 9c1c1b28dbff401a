"""All that is special about Set ID 0, which stands for every set on a cable.

A frame with Set ID 0 reaches all sets, also those that have no display. They all
answer at once, so no answer can be read. That has four consequences:

- `group`: Set ID 0 learns nothing from the cable, and shows what its sets show.
- `room`: a frame is sent once, so it waits until the sets are listening.
- `switch`: each set that has a display checks for itself that it went on or off.
- `volume`: a level must be within the maximum of every set that it reaches.
"""

from .group import GroupParts

__all__ = ["GroupParts"]
