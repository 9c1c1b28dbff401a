"""Checks typed options against each other and the model, and tidies them."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..protocol import (
    PROFILES,
    InputError,
    Profile,
    fold,
    is_channel_number,
    parse_input_code,
)
from .sources import Sources
from .stored import ExtraSource, Favourite, Options, Rename

MAX_NAME = 100
MAX_FAVOURITES = 2000


class OptionError(Exception):
    """An option that cannot be stored: the message's key, and the value at fault."""

    def __init__(self, key: str, value: str = "", **details: str) -> None:
        """Keep the key, and the values that the message needs."""
        super().__init__(key)
        self.key = key
        self.value = value
        self.details = details
        # The form's field that holds the value.
        self.field = "base"


@contextmanager
def about(field: str) -> Iterator[None]:
    """Say which field an error belongs at."""
    try:
        yield
    except OptionError as err:
        err.field = field
        raise


def checked(options: Options, model: str, before: Options) -> Options:
    """Return the options in their stored form, or raise OptionError.

    A name or a list that is beyond the limits may stay if it was stored `before`.
    """
    rows = (*before.source_names, *before.extra_sources, *before.favourites)
    stored = {row["name"] for row in rows}
    with about("extra_sources"):
        extras = [
            _extra_source(extra, PROFILES[model], stored)
            for extra in options.extra_sources
        ]
        _no_twins((extra["name"] for extra in extras), "duplicate_name")
        _no_twins((extra["code"] for extra in extras), "duplicate_code")
    options = replace(options, extra_sources=extras)
    profile = options.profile(model)

    with about("source_names"):
        renames = [
            Rename(source=r["source"], name=_name(r["name"], stored))
            for r in options.source_names
        ]
        _no_twins((rename["source"] for rename in renames), "renamed_twice")
        options = replace(options, source_names=renames)
        sources = Sources(profile, options)
        if sources.clashes:
            raise OptionError("duplicate_name", sources.clashes[0])
        in_use = (r["name"] for r in renames if r["source"] in profile.sources)
        _no_twins(in_use, "duplicate_name")
    with about("hidden_sources"):
        if not sources.offered:
            raise OptionError("all_hidden")

    if profile.tuner is None:
        return options
    with about("tuner"):
        if options.tuner not in profile.tuner.bands:
            raise OptionError("tuner_not_offered")
    with about("favourites"):
        if len(options.favourites) > max(MAX_FAVOURITES, len(before.favourites)):
            raise OptionError("too_many_favourites", str(len(options.favourites)))
        favourites = [
            checked_favourite(item, profile, options.tuner, stored)
            for item in options.favourites
        ]
        _no_twins((item["name"] for item in favourites), "duplicate_name")
    return replace(options, favourites=favourites)


def _name(typed: str, stored: Collection[str]) -> str:
    if not fold(typed):
        raise OptionError("empty_name")
    if len(name := " ".join(typed.split())) > MAX_NAME and name not in stored:
        raise OptionError("name_too_long", f"{name[:20]}…")
    return name


def _extra_source(
    extra: ExtraSource, profile: Profile, stored: Collection[str]
) -> ExtraSource:
    try:
        code = parse_input_code(extra["code"])
    except InputError as err:
        raise OptionError("bad_code", extra["code"]) from err
    # An added input called "hdmi1" gives the model's HDMI 1 another code.
    name = _name(extra["name"], stored)
    name = next((known for known in profile.sources if fold(known) == fold(name)), name)
    return ExtraSource(name=name, code=code.hex())


def checked_favourite(
    item: Favourite, profile: Profile, band: str, stored: Collection[str] = ()
) -> Favourite:
    """Return a favourite in its stored form, or raise OptionError."""
    assert profile.tuner
    name, channel = _name(item["name"], stored), item["channel"].strip()
    # If channel 104 were named "4", asking for channel 4 would tune to 104.
    if is_channel_number(name) and name != channel:
        raise OptionError("name_is_number", name)
    try:
        profile.tuner.encode(channel, item.get("tuner", band))
    except InputError as err:
        raise OptionError("bad_favourite", name) from err
    return item | {"name": name, "channel": channel}


def _no_twins(values: Iterable[str], key: str) -> None:
    seen = set()
    for value in values:
        if fold(value) in seen:
            raise OptionError(key, value)
        seen.add(fold(value))
