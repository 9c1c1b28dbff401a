"""What a family of sets offers, and how an owner's corrections change that."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from functools import cached_property
from typing import NamedTuple

from .channels import Tuner
from .commands import MUTE, SOURCE, SOURCES, Setting, Value, unlisted_name
from .keys import fold


class Evidence(StrEnum):
    """How sure a setting's values are, from best to worst."""

    MANUAL = auto()  # this model's manual
    SIBLING = auto()  # the manual of a model of the same generation
    DRIVER = auto()  # other people's drivers and reports
    UNCONFIRMED = auto()  # inferred


class Telltale(NamedTuple):
    """A setting whose answer shows set-up that a set belongs to this family.

    Families are tried in order, so only the later ones have to lack the setting. For
    example, `lp1d` and `lc7d` both answer `kb`, but `lp1d` is recognised first.
    """

    key: str
    # The values that count, if not all do.
    values: Collection[Value] = ()
    # A setting that must answer too.
    confirmed_by: str | None = None
    # It is asked only after all other telltales have failed, as set-up has little time.
    last: bool = False


@dataclass(frozen=True, kw_only=True)
class Profile:
    """One family of sets, as data."""

    # What the device is called in its manual. None for a wide family.
    name: str | None
    settings: Mapping[str, Setting]
    # Commands that do something and have no state: the command and its data.
    actions: Mapping[str, tuple[str, bytes]] = field(default_factory=dict)
    keys: Mapping[str, int]
    # The first tuner is the one in use. By default, it is that of the manual's region.
    tuners: tuple[Tuner, ...] = ()
    # Settings that start disabled: only some sets have them, or few owners need them.
    rare: frozenset[str] = frozenset()
    # Seconds in which a set that is starting or stopping must be left alone.
    settle: float = 8.0
    # Whether a set may be asked now and then before that time is up, as from 2013.
    probes_early: bool = False
    # Whether a start may take a minute, even when nothing shows that it has begun.
    starts_slowly: bool = False
    # Some firmware says NG to every read, so that NG does not mean standby.
    may_refuse_reads: bool = False
    # The replies end in a carriage return and have no x, which identifies the family.
    bare_replies: bool = False
    # An NG holds a reason code. Recent sets hand the refused data back instead.
    gives_ng_codes: bool = False
    # One telltale that holds is enough to suggest this family.
    telltales: tuple[Telltale, ...] = ()
    # A part of the model name that its sets give.
    series: str | None = None
    # The most tiles that a video wall can have each way.
    wall_size: int = 0
    # Settings that go by another name on this family.
    labels: Mapping[str, str] = field(default_factory=dict)
    # The evidence for most values, and the settings for which it differs. A
    # setting counts as its weakest value; "channels" and "keys" count as settings.
    evidence: Evidence
    exceptions: Mapping[Evidence, tuple[str, ...]] = field(default_factory=dict)

    @cached_property
    def by_command(self) -> dict[str, dict[str, Setting]]:
        """The settings of each command. Some commands carry several."""
        index: dict[str, dict[str, Setting]] = {}
        for key, setting in self.settings.items():
            index.setdefault(setting.command, {})[key] = setting
        return index

    @cached_property
    def all_keys(self) -> frozenset[str]:
        """The keys of all settings."""
        return frozenset(self.settings)

    @cached_property
    def unreadable(self) -> frozenset[str]:
        """The settings that no manual shows a read for."""
        return frozenset(k for k, s in self.settings.items() if s.query is None)

    def slot(self, key: str) -> str:
        """Name the value on the set that a write changes. Settings may share one."""
        setting = self.settings[key]
        codes = set(setting.codes.values())
        return next(
            name
            for name, other in self.by_command[setting.command].items()
            if name == key or not codes.isdisjoint(other.codes.values())
        )

    @property
    def sources(self) -> list[str]:
        """The names of the inputs, whichever command selects them."""
        keys = (key for key in SOURCES if key in self.settings)
        return list(dict.fromkeys(name for key in keys for name in self.names(key)))

    def code_name(self, source: str) -> str:
        """Return the name that an input would have if it were not listed."""
        setting = self.settings[SOURCE]
        code = setting.codes.get(source)
        return unlisted_name(code) if code else source

    def tv_input(self, name: str, code: int) -> str | None:
        """Return the name to select an input by, which a TV may have unlisted."""
        if name in self.sources:
            return name
        has_tv_codes = self.tuners and self.settings[SOURCE].command == "xb"
        return unlisted_name(bytes([code])) if has_tv_codes else None

    def names(self, key: str) -> list[str]:
        """Return the values of a choice."""
        return [str(name) for name in self.settings[key].codes]

    @property
    def tuner(self) -> Tuner | None:
        """The tuner in use, if the set has one."""
        return self.tuners[0] if self.tuners else None

    def corrected(
        self,
        *,
        inputs: Mapping[str, bytes],
        reverse_mute: bool,
        standard: str | None,
        settle: float | None,
    ) -> Profile:
        """Return the profile with what an owner knows better than the manuals."""
        if not (inputs or reverse_mute or standard) and settle is None:
            # A long chain shares one copy.
            return self
        source, mute = self.settings[SOURCE], self.settings[MUTE]
        # An added input takes over both its name, however spelled, and its code.
        known = {fold(name): name for name in self.sources}
        inputs = {known.get(fold(name), name): code for name, code in inputs.items()}
        codes: dict[Value, bytes] = {
            name: inputs.get(str(name), code)
            for name, code in source.codes.items()
            if name in inputs or code not in inputs.values()
        }
        codes.update(inputs.items())
        if reverse_mute:
            mute = replace(
                mute, codes={not on: code for on, code in mute.codes.items()}
            )
        return replace(
            self,
            settings={
                **self.settings,
                SOURCE: replace(source, codes=codes),
                MUTE: mute,
            },
            tuners=tuple(sorted(self.tuners, key=lambda t: t.standard != standard)),
            settle=self.settle if settle is None else settle,
            probes_early=self.probes_early and settle is None,
        )
