"""A simulated set that behaves as a real one did in its diagnostics download."""

from typing import override

from .cable import BYTE_TIME
from .download import Download
from .models import BYTE, MODELS, WITH_SUB_COMMAND
from .tv import TV, Answer


class RecordedTV(TV):
    """Answers, refuses or ignores each read as recorded, and ignores any other.

    A download does not show the keys or how the set starts. Those are its model's.
    """

    def __init__(self, download: Download) -> None:
        """Start switched on, with the recorded values."""
        model = download.model if download.model in MODELS else "generic"
        super().__init__(model, download.set_id)
        self._download = download
        self._refusals = {
            asked: outcome[1]
            for asked, outcome in (download.reads | download.writes).items()
            if outcome and outcome[0] == "NG"
        }
        read = {
            command: outcome[1]
            for (command, _), outcome in download.reads.items()
            if outcome and outcome[0] == "OK"
        }
        self.values = read | {"ka": "01"}
        self._factory = dict(self.values)
        self.commands = {
            command: pattern
            for command, pattern in self.commands.items()
            if command in self.model.write_only or command == "ka"
        }
        written = (asked[0] for asked in download.writes if asked not in self._refusals)
        for command in {*read, *written} - self.commands.keys():
            has_sub = command in WITH_SUB_COMMAND and command in read
            self.commands[command] = read[command][:2] + BYTE if has_sub else BYTE
        self.form = download.form or self.form
        if download.exchange_time is not None:
            request = f"ka {self.set_id:02x} ff"
            size = len(request) + 1 + len(self._reply(request, "ka", "OK", "01"))
            self.reply_time = max(0, download.exchange_time - size * BYTE_TIME)

    @override
    def _ignores(self, command: str, data: str) -> bool:
        if data.endswith("ff") and command not in self.model.write_only:
            is_known = self._download.reads.get((command, data)) is not None
        else:
            is_known = command in self.commands or bool(self._refusal(command, data))
        return not is_known or super()._ignores(command, data)

    @override
    def _answer(self, command: str, data: str) -> Answer:
        return self._refusal(command, data) or super()._answer(command, data)

    def _refusal(self, command: str, data: str) -> Answer | None:
        if (command, data) in self._refusals:
            return "NG", self._refusals[command, data]
        if command in self.commands or (command, "ff") not in self._refusals:
            return None
        # A set that hands back the FF of a read does so with a write's data too.
        code = self._refusals[command, "ff"]
        return "NG", None if code == "ff" and not self.model.ends_with_return else code
