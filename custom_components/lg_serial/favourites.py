"""Named channels: playing them by name, and showing them in the media browser."""

from collections.abc import Sequence

from homeassistant.components.media_player import BrowseMedia, MediaClass, MediaType

from .options import Favourite
from .protocol import fold


def find(favourites: Sequence[Favourite], typed: str) -> Favourite | None:
    """Return the favourite of this name, whatever its spacing and letter case."""
    return next(
        (item for item in favourites if fold(item["name"]) == fold(typed)), None
    )


def browse(favourites: Sequence[Favourite], title: str) -> BrowseMedia:
    """Return the favourites as one folder."""
    return BrowseMedia(
        title=title,
        media_class=MediaClass.DIRECTORY,
        media_content_type=MediaType.CHANNELS,
        media_content_id="",
        can_play=False,
        can_expand=True,
        children_media_class=MediaClass.CHANNEL,
        children=[
            BrowseMedia(
                title=item["name"],
                media_class=MediaClass.CHANNEL,
                media_content_type=MediaType.CHANNEL,
                media_content_id=item["name"],
                can_play=True,
                can_expand=False,
            )
            for item in favourites
        ],
    )
