"""The names under which an owner sees a set's inputs."""

from ..protocol import SOURCE, Profile, fold
from .stored import Options, Rename

# The input names of the built-in integration. Eight differ from ours only in spelling.
_RESPELLED = (
    "AV 1", "AV 2", "Component 1", "Component 2", *(f"HDMI {n}" for n in range(1, 5))
)  # fmt: skip
_REWORDED = {
    "dtv_antenna": ("TV", 0x00),
    "dtv_cable": ("Cable", 0x01),
    "analog_antenna": ("Analogue TV", 0x10),
    "analog_cable": ("Analogue cable", 0x11),
    "component3": ("Component 3", 0x42),
    "rgb_pc": ("RGB", 0x60),
}


def built_in_names(profile: Profile) -> list[Rename]:
    """Return what the built-in integration calls each of the model's inputs."""
    sources = {
        **{old: profile.tv_input(*ours) for old, ours in _REWORDED.items()},
        **{fold(name): name for name in _RESPELLED if name in profile.sources},
    }
    return [Rename(source=ours, name=old) for old, ours in sources.items() if ours]


class Sources:
    """Translates between the profile's input names and the owner's."""

    def __init__(self, profile: Profile, options: Options) -> None:
        """Apply the options. Those for inputs that the model lacks do nothing."""
        renames = {rename["source"]: rename["name"] for rename in options.source_names}
        self._shown = {
            source: renames.get(source, source) for source in profile.sources
        }
        # Automations keep working after an input is renamed or hidden. Where names
        # meet, as they can after a change of model too, the owner's listed one wins.
        unlisted = {
            source: name
            for source, name in renames.items()
            if source not in self._shown and profile.settings[SOURCE].offers(source)
        }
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
        # Names that two listed inputs would have.
        self.clashes = [self._shown[source] for source in sorted(lost - hidden)]
        self.listed = [n for s, n in self._shown.items() if s not in hidden | lost]
        for source in lost:
            # A scene that holds this input must not select the other one.
            self._shown[source] = profile.code_name(source)
        self._shown |= {s: n for s, n in unlisted.items() if self.find(n) == s}

    def shown(self, source: str) -> str:
        """Return the owner's name for an input."""
        return self._shown.get(source, source)

    def find(self, typed: str) -> str:
        """Return the profile's name for what was typed, or the text as it is."""
        return self._typed.get(fold(typed), typed.strip())
