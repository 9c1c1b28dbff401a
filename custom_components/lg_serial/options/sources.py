"""The names under which an owner sees a set's inputs."""

from ..protocol import Profile, fold
from .stored import Options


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
        self._typed = {fold(source): source for source in self._shown}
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

    def shown(self, source: str) -> str:
        """Return the owner's name for an input."""
        return self._shown.get(source, source)

    def find(self, typed: str) -> str:
        """Return the profile's name for what was typed, or the text as it is."""
        return self._typed.get(fold(typed), typed.strip())
