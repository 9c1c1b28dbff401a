"""The names under which an owner sees a set's inputs."""

import re

from ..protocol import SOURCE, Profile, fold
from .stored import Options, Rename

# The built-in integration's inputs, in the order of its list: our name for each, and
# the code that it sends.
_BUILT_IN = {
    "analog_antenna": ("Analogue TV", 0x10),
    "analog_cable": ("Analogue cable", 0x11),
    **{f"av{n}": (f"AV {n}", 0x1F + n) for n in (1, 2)},
    **{f"component{n}": (f"Component {n}", 0x3F + n) for n in (1, 2, 3)},
    "dtv_antenna": ("TV", 0x00),
    "dtv_cable": ("Cable", 0x01),
    **{f"hdmi{n}": (f"HDMI {n}", 0x8F + n) for n in (1, 2, 3, 4)},
    "rgb_pc": ("RGB", 0x60),
}
# Signage also has variants, such as "HDMI 2 (PC)".
_PLAIN_HDMI = re.compile(r"HDMI( \d|/DVI)?")
# The card always shows these inputs, besides HDMI and those that the owner has named.
_COMMON = ("TV", "DisplayPort", "USB-C")
# The card shows at least this many inputs before it folds the rest away.
_FEW = 4


def built_in_names(profile: Profile) -> list[Rename]:
    """Return what the built-in integration calls each input."""
    return [
        Rename(source=profile.tv_input(*ours) or ours[0], name=old)
        for old, ours in _BUILT_IN.items()
    ]


def _renames(profile: Profile, options: Options) -> dict[str, str]:
    """Return the owner's names. Names from a take-over follow a change of model."""
    now = {rename["name"]: rename["source"] for rename in built_in_names(profile)}
    renames: dict[str, str] = {}
    for rename in options.source_names:
        source, name = rename["source"], rename["name"]
        ours = _BUILT_IN.get(name)
        if ours and source in (ours[0], f"Input 0x{ours[1]:02x}"):
            renames.setdefault(now[name], name)
        else:
            renames[source] = name
    return renames


class Sources:
    """Translates between the profile's input names and the owner's."""

    def __init__(self, profile: Profile, options: Options) -> None:
        """Apply the options. Those for inputs that the model lacks do nothing."""
        renames = _renames(profile, options)
        has, offers = profile.sources, profile.settings[SOURCE].offers
        self._shown = {source: renames.get(source, source) for source in has}
        # Automations keep working after an input is renamed or hidden. Two inputs can
        # end up with one name, for example after a change of model. The name then goes
        # to the one that is not hidden, and next to the one that the owner renamed.
        unlisted = {s: n for s, n in renames.items() if s not in has and offers(s)}
        self._typed = {
            **{fold(old["name"]): old["source"] for old in built_in_names(profile)},
            **{fold(name): source for source, name in unlisted.items()},
            **{fold(source): source for source in self._shown},
        }
        hidden = set(options.hidden_sources)
        for source in sorted(
            self._shown, key=lambda s: (s not in hidden, s in renames)
        ):
            self._typed[fold(self._shown[source])] = source
        lost = {s for s, name in self._shown.items() if self.find(name) != s}
        # These names would belong to two listed inputs, so the form refuses them.
        self.clashes = [self._shown[source] for source in sorted(lost - hidden)]
        self.listed = [n for s, n in self._shown.items() if s not in hidden | lost]
        for source in lost:
            # A scene that holds this input must not select the other one.
            self._shown[source] = profile.code_name(source)
        self._shown |= {s: n for s, n in unlisted.items() if self.find(n) == s}
        if options.built_in_order:
            # HomeKit knows an input by its place in the list, so even one that this
            # model lacks keeps its place.
            old = (r["source"] for r in built_in_names(profile))
            first = [renames.get(s, s) for s in old if s not in hidden | lost]
            self.listed = list(dict.fromkeys((*first, *self.listed)))
        # The listed inputs that the set really has. Only these are offered to people.
        self.offered = [
            n for n in self.listed if (s := self.find(n)) in has or offers(s)
        ]

    def shown(self, source: str) -> str:
        """Return the owner's name for an input."""
        return self._shown.get(source, source)

    def title(self, source: str) -> str:
        """Return that name, unless it is one of the built-in integration's keys."""
        name = self.shown(source)
        return _BUILT_IN[name][0] if name in _BUILT_IN else name

    def by_use(self) -> tuple[list[str], list[str]]:
        """Return the inputs that the card shows, and those that it folds away."""

        def rank(name: str) -> int:
            source = self.find(name)
            if name != source and name not in _BUILT_IN:
                return 0
            return 1 if _PLAIN_HDMI.fullmatch(source) else 2 if source in _COMMON else 3

        ranked = sorted(self.offered, key=rank)
        rare = [name for name in ranked[_FEW:] if rank(name) == 3]
        return [name for name in ranked if name not in rare], rare

    def find(self, typed: str) -> str:
        """Return the profile's name for what was typed, or the text as it is."""
        return self._typed.get(fold(typed), typed.strip())
