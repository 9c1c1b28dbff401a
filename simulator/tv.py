"""One simulated set: what it does with a command, and what it sends back."""

import asyncio
from dataclasses import dataclass
import re

from .models import FACTORY, MODELS, READ_ONLY, WRITE_ONLY

PLAIN = "{letter} {id:02x} {status}{data}x"
ECHOING = "{request}\r\n{letter} {id:02x} {status} {data} x\r\n"

_VOLUME_KEYS = {"02": 1, "03": -1}
_INPUT_KEYS = {"d6": "00", "5a": "20", "ce": "90", "cc": "91"}

type Output = list[tuple[float, bytes]]


@dataclass
class Fault:
    """Something that goes wrong with the next request that starts with `on`."""

    on: str = ""
    # The request never arrives.
    deaf: bool = False
    # The set does nothing, and answers NG with this code.
    refuse: str | None = None
    # The set acts, and these change what comes back.
    lost: bool = False
    late: float = 0.0
    cut: int | None = None
    repeat_after: float | None = None
    noise: bytes = b""
    instead: bytes | None = None

    def distort(self, delay: float, reply: bytes) -> Output:
        """Return what is sent in place of a reply, each part with its delay."""
        if self.lost:
            return []
        reply = reply[: self.cut] if self.instead is None else self.instead
        output = [(delay + self.late, self.noise + reply)]
        if self.repeat_after is not None:
            output.append((delay + self.late + self.repeat_after, reply))
        return output


class TV:
    """A set. Change its attributes to give it a quirk."""

    def __init__(
        self, model: str = "webos", set_id: int = 1, *, on: bool = True
    ) -> None:
        """Start with factory settings and the manual's behaviour."""
        self.name = model
        self.model = MODELS[model]
        self.set_id = set_id
        self.commands = dict(self.model.commands)
        self.values = {
            command: (FACTORY | self.model.factory).get(command, "00")
            for command in self.commands.keys() - WRITE_ONLY
        }
        self.values["ka"] = "01" if on else "00"
        self.reply_time = 0.02
        self.form = ECHOING if self.model.echoes else PLAIN
        self.start_time = 8.0
        self.stop_time = 6.0
        self.silent_in_standby = self.model.silent_in_standby
        self.acknowledges_after_start = self.model.acknowledges_after_start
        self.wakes_by_serial = True
        self.refuses_needless_power = False
        self.silent_if_unsupported = False
        self.usb_playback = False
        self.volume_limit = 100
        # Commands that get no reply ("kf", or only "kf ff"), and those that get NG.
        self.ignored: set[str] = set()
        self.refused: set[str] = set()
        self.faults: list[Fault] = []
        # What was carried out, and what arrived while starting or stopping.
        self.done: list[str] = []
        self.missed: list[str] = []
        self._deaf_until = 0.0

    @property
    def is_on(self) -> bool:
        """Whether the set is on, or starting."""
        return self.values["ka"] == "01"

    def switch(self, *, on: bool) -> None:
        """Start or stop, as from the remote control."""
        if on != self.is_on:
            self.values["ka"] = "01" if on else "00"
            pause = self.start_time if on else self.stop_time
            self._deaf_until = asyncio.get_running_loop().time() + pause

    def set(self, command: str, data: str) -> None:
        """Change a value, as from the set's own menu."""
        self.values[command] = data
        if command == "xb" and data in self.model.old_inputs:
            self.values["kb"] = self.model.old_inputs[data]
        elif command == "kb":
            self.values["xb"] = {
                old: new for new, old in self.model.old_inputs.items()
            }[data]

    def receive(self, request: str, command: str, data: str) -> Output:
        """Act on a request, and return what to send with the delay of each part."""
        if asyncio.get_running_loop().time() < self._deaf_until:
            self.missed.append(request)
            return []
        fault = next((f for f in self.faults if request.startswith(f.on)), None)
        if fault:
            self.faults.remove(fault)
        fault = fault or Fault()
        if fault.deaf or self._ignores(command, data):
            return []
        was_on = self.is_on
        status, data = (
            ("NG", fault.refuse) if fault.refuse else self._answer(command, data)
        )
        delay = self.reply_time
        if self.is_on and not was_on and self.acknowledges_after_start:
            delay += self.start_time
        reply = self.form.format(
            request=request, letter=command[1], id=self.set_id, status=status, data=data
        )
        return fault.distort(delay, reply.encode("latin-1"))

    def _ignores(self, command: str, data: str) -> bool:
        if not self.is_on and (command, data) in (
            ("ka", "01"),
            ("mc", "08"),
            ("mc", "c4"),
        ):
            return not self.wakes_by_serial
        return (
            not self.ignored.isdisjoint((command, f"{command} {data}"))
            or (not self.is_on and self.silent_in_standby)
            or (command not in self.commands and self.silent_if_unsupported)
        )

    def _answer(self, command: str, data: str) -> tuple[str, str]:
        if command not in self.commands:
            return "NG", self.model.unsupported
        limited = self.usb_playback or not self.is_on
        if command in self.refused or (limited and command not in ("ka", "mc")):
            return "NG", self.model.illegal
        if data == ("02ff" if command == "sv" else "ff") and command not in WRITE_ONLY:
            return "OK", self.values[command]
        if command in READ_ONLY or not re.fullmatch(self.commands[command], data):
            return "NG", self.model.illegal
        if (
            command == "ka"
            and self.refuses_needless_power
            and data == self.values["ka"]
        ):
            return "NG", "01"
        return "OK", self._write(command, data)

    def _write(self, command: str, data: str) -> str:
        self.done.append(f"{command} {data}")
        if command == "ka":
            self.switch(on=data == "01")
        elif command == "mc":
            self._press(data)
        elif command == "ma":
            data = data[: 2 * self.model.tune_reply_bytes]
        elif command == "kf":
            self.values["kf"] = data = f"{min(int(data, 16), self.volume_limit):02x}"
        elif command not in WRITE_ONLY:
            self.set(command, data)
        return data

    def _press(self, key: str) -> None:
        if key in ("08", "c4", "c5"):
            self.switch(on=not self.is_on if key == "08" else key == "c4")
        elif key in _VOLUME_KEYS:
            volume = int(self.values["kf"], 16) + _VOLUME_KEYS[key]
            self.values["kf"] = f"{max(0, min(volume, self.volume_limit)):02x}"
        elif key == "09":
            self.values["ke"] = "00" if self.values["ke"] == "01" else "01"
        elif key in _INPUT_KEYS:
            self.set("xb", _INPUT_KEYS[key])
