"""An entry's options: their stored form, their defaults, and what they mean."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any, NotRequired, Self, TypedDict

from ..protocol import DEFAULT_BAND, PROFILES, Profile


class Rename(TypedDict):
    """An owner's name for an input."""

    source: str
    name: str


class ExtraSource(TypedDict):
    """An input that the profile lacks, with its code in hexadecimal."""

    name: str
    code: str


class Favourite(TypedDict):
    """A named channel."""

    name: str
    channel: str
    tuner: NotRequired[str]


@dataclass(frozen=True, kw_only=True)
class Options:
    """The options. Each field's name is its key in the entry."""

    source_names: Sequence[Rename] = field(default_factory=list)
    hidden_sources: Sequence[str] = field(default_factory=list)
    extra_sources: Sequence[ExtraSource] = field(default_factory=list)
    favourites: Sequence[Favourite] = field(default_factory=list)
    tuner: str = DEFAULT_BAND
    soundbar: bool = False
    max_volume: float = 100
    voice_search: bool = False
    poll_interval: float = 2
    no_volume_polling: bool = False
    command_gap: float = 0  # milliseconds
    reverse_mute: bool = False
    # None follows the model.
    tuner_standard: str | None = None
    settle_time: float | None = None
    # Set by a take-over, and in no form: the built-in integration's inputs come first.
    built_in_order: bool = False

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> Self:
        """Read stored options, with defaults for the missing ones."""
        return cls(**{f.name: stored[f.name] for f in fields(cls) if f.name in stored})

    def dump(self) -> dict[str, Any]:
        """Return the stored form."""
        stored = asdict(self)
        if not self.built_in_order:
            del stored["built_in_order"]
        return stored

    def profile(self, model: str) -> Profile:
        """Return a model's profile as these options correct it."""
        return PROFILES[model].corrected(
            inputs={
                extra["name"]: bytes.fromhex(extra["code"])
                for extra in self.extra_sources
            },
            reverse_mute=self.reverse_mute,
            standard=self.tuner_standard,
            settle=self.settle_time,
        )

    def band(self, profile: Profile) -> str:
        """Return the default tuner, or the aerial if a new model lacks that one."""
        return (
            self.tuner
            if profile.tuner and self.tuner in profile.tuner.bands
            else DEFAULT_BAND
        )
