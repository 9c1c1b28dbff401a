"""What a player can play by name: for actions, the media browser and voice search."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from operator import itemgetter
import re
from typing import Any, override

from homeassistant.components.media_player import BrowseMedia, MediaClass, MediaType

from ..protocol import InputError, Profile, is_channel_number
from .spoken import Likeness, likeness
from .stored import Favourite, Options

# The media type of an input.
INPUT = "input"

_MOST_RESULTS = 20
# A number, perhaps after a word for "channel". Assist passes that word on.
_SPOKEN_CHANNEL = re.compile(
    r"(?:(?:the |el |la |le |den |het )?"
    r"(?:channel|kanal|sender|programm|canal|cadena|cha[iî]ne|kanaal|zender)"
    r"(?: number| nummer| número| numéro)?)?\s*(\d[\d\s.-]*)"
)


class Catalogue:
    """The favourites and listed inputs of one set. Case and spacing never matter."""

    def __init__(
        self, profile: Profile, options: Options, inputs: Sequence[str]
    ) -> None:
        """Take what the model and the options offer."""
        self._tuner = profile.tuner
        self._band = options.band(profile)
        self._inputs = inputs
        self._favourites = options.favourites if profile.tuner else ()

    def channel(self, typed: str) -> tuple[str, str]:
        """Return the number and the tuner of a favourite, or of a typed number."""
        if item := find(self._favourites, typed):
            return item["channel"], item.get("tuner", self._band)
        return typed, self._band

    def browse(self, title: str) -> BrowseMedia:
        """Return the favourites as one folder."""
        return browse(self._favourites, title)

    def search(self, spoken: str) -> list[BrowseMedia]:
        """Return what fits the spoken words, the best match first.

        Whole names come first, then a channel number, then names that contain the
        words. Matches that are equally good keep the owner's order.
        """
        spoken = " ".join(spoken.casefold().split()).strip(".!?")
        names = [
            *((MediaType.CHANNEL, item["name"]) for item in self._favourites),
            *((INPUT, name) for name in self._inputs),
        ]
        fits = [(fit, item) for item in names if (fit := likeness(item[1], spoken))]
        fits += [(Likeness.BUT_FOR_SIGNS, item) for item in self._number(spoken)]
        fits.sort(key=itemgetter(0))
        return [_Item(*item) for _, item in fits[:_MOST_RESULTS]]

    def _number(self, spoken: str) -> list[tuple[str, str]]:
        if self._tuner and (match := _SPOKEN_CHANNEL.fullmatch(spoken)):
            with suppress(InputError):
                self._tuner.encode(match[1], self._band)
                return [(MediaType.CHANNEL, match[1].strip())]
        return []


def find(favourites: Iterable[Favourite], typed: str) -> Favourite | None:
    """Return the favourite of this name, as it is written or as it is said."""
    worst = Likeness.AS_WRITTEN if is_channel_number(typed) else Likeness.BUT_FOR_SIGNS
    fits = ((likeness(item["name"], typed), item) for item in favourites)
    close = [(fit, item) for fit, item in fits if fit and fit <= worst]
    return min(close, key=itemgetter(0))[1] if close else None


def browse(favourites: Iterable[Favourite], title: str) -> BrowseMedia:
    """Return favourites as one folder."""
    return BrowseMedia(
        title=title,
        media_class=MediaClass.DIRECTORY,
        media_content_type=MediaType.CHANNELS,
        media_content_id="",
        can_play=False,
        can_expand=True,
        # The frontend draws channels as large tiles, and tracks as a list.
        children_media_class=MediaClass.TRACK,
        children=[
            _Item(MediaType.CHANNEL, f["name"], f["channel"]) for f in favourites
        ],
    )


class _Item(BrowseMedia):
    """An input or a channel that can be played by its name."""

    def __init__(self, kind: str, name: str, number: str = "") -> None:
        super().__init__(
            title=name,
            media_class=MediaClass.APP if kind == INPUT else MediaClass.CHANNEL,
            media_content_type=kind,
            media_content_id=name,
            can_play=True,
            can_expand=False,
        )
        self._label = name if number in ("", name) else f"{number} · {name}"

    @override
    def as_dict(self, *, parent: bool = True) -> dict[str, Any]:
        """Show the number in the media browser.

        Automations such as our Assist blueprint read `title` itself and play it, so
        that attribute has to stay the bare name.
        """
        return super().as_dict(parent=parent) | {"title": self._label}
