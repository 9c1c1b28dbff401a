"""Checks typed options against each other and the model, and tidies them."""

from collections.abc import Iterable
from dataclasses import replace

from .options import ExtraSource, Favourite, Options, Rename
from .protocol import (
    PROFILES,
    InputError,
    Profile,
    fold,
    is_channel_number,
    parse_input_code,
)
from .sources import Sources


class OptionError(Exception):
    """An option that cannot be stored: the message's key, and the value at fault."""

    def __init__(self, key: str, value: str = "") -> None:
        """Keep both."""
        super().__init__(key)
        self.key = key
        self.value = value


def checked(options: Options, model: str) -> Options:
    """Return the options in their stored form, or raise OptionError."""
    extras = [_extra_source(extra, PROFILES[model]) for extra in options.extra_sources]
    _no_twins((extra["name"] for extra in extras), "duplicate_name")
    _no_twins((extra["code"] for extra in extras), "duplicate_code")
    renames = [
        Rename(source=r["source"], name=_name(r["name"])) for r in options.source_names
    ]
    _no_twins((rename["source"] for rename in renames), "renamed_twice")
    options = replace(options, extra_sources=extras, source_names=renames)

    profile = options.profile(model)
    sources = Sources(profile, options)
    _no_twins(map(sources.shown, profile.sources), "duplicate_name")
    if not sources.listed:
        raise OptionError("all_hidden")

    if profile.tuner is None:
        return options
    if options.tuner not in profile.tuner.bands:
        raise OptionError("tuner_not_offered")
    favourites = [_favourite(item) for item in options.favourites]
    _no_twins((item["name"] for item in favourites), "duplicate_name")
    for item in favourites:
        try:
            profile.tuner.encode(item["channel"], item.get("tuner", options.tuner))
        except InputError as err:
            raise OptionError("bad_favourite", item["name"]) from err
    return replace(options, favourites=favourites)


def _name(typed: str) -> str:
    if not fold(typed):
        raise OptionError("empty_name")
    return " ".join(typed.split())


def _extra_source(extra: ExtraSource, profile: Profile) -> ExtraSource:
    try:
        code = parse_input_code(extra["code"])
    except InputError as err:
        raise OptionError("bad_code", extra["code"]) from err
    # "hdmi1" corrects the model's HDMI 1, and does not sit beside it.
    name = _name(extra["name"])
    name = next((known for known in profile.sources if fold(known) == fold(name)), name)
    return ExtraSource(name=name, code=code.hex())


def _favourite(item: Favourite) -> Favourite:
    if is_channel_number(name := _name(item["name"])):
        raise OptionError("name_is_number", name)
    return item | {"name": name, "channel": item["channel"].strip()}


def _no_twins(values: Iterable[str], key: str) -> None:
    seen = set()
    for value in values:
        if fold(value) in seen:
            raise OptionError(key, value)
        seen.add(fold(value))
