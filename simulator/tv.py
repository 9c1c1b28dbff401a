"""One simulated set: what it does with a command, and what it sends back."""

import asyncio
from dataclasses import dataclass
import re

from .models import FACTORY, MODELS, PICTURE, READ_ONLY, WITH_SUB_COMMAND
from .paces import PACES

PLAIN = "{letter} {id:02x} {status}{data}x"
ECHOING = "{request}\r\n{letter} {id:02x} {status} {data} x\r\n"
WITH_RETURN = "{letter} {id:02x} {status} {data}\r"

_VOLUME_KEYS = {"02": 1, "03": -1}
_POWER_KEYS = ("mc 08", "mc c4", "mc c5")
_INPUT_KEYS = {"d6": "00", "5a": "20", "ce": "90", "cc": "91", "e9": "92", "da": "93"}

# OK or NG, and its data. None is the data that was sent.
type Answer = tuple[str, str | None]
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

    reply_time: float
    # From a start until it listens, and until it takes more than power.
    start_time: float
    ready_time: float
    # A restart takes at least this long, as well as a stop and a start.
    restart_time: float
    # For how long it is deaf after these writes, given as "xb" or "kd 00".
    pauses: dict[str, float]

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
            for command in self.commands.keys() - self.model.write_only
        }
        self.values["ka"] = "01" if on else "00"
        self.set_pace("quick")
        self.form = ECHOING if self.model.echoes else PLAIN
        if self.model.ends_with_return:
            self.form = WITH_RETURN
        self.stop_time = 6.0
        self.silent_in_standby = self.model.silent_in_standby
        self.acknowledges_after_start = self.model.acknowledges_after_start
        self.wakes_by_serial = True
        # Asked by Set ID 0, it gives that as its ID, as an OLED55CX does.
        self.repeats_asked_id = False
        self.refuses_needless_power = False
        self.silent_if_unsupported = False
        self.refuses_power_read_in_standby = False
        self.refuses_reads = False
        # Signage with Screen Off Always says standby, and gives its other values.
        self.gives_values_in_standby = False
        # Until it is ready, it says nothing in place of NG.
        self.silent_until_ready = False
        # Until it is ready, it says OK to a key and does nothing. No record shows this
        # habit. We assume it, because LG's manual lets keys through where it refuses
        # all else.
        self.ignores_keys_until_ready = False
        self.usb_playback = False
        # Seconds after an input change in which the old picture is still reported.
        self.switch_time = 0.0
        # Picture settings by input and picture mode, except those now in `values`.
        self.pictures: dict[tuple[str, ...], dict[str, str]] = {}
        self.grid = "00"
        # Sets from 2014 take a 3D depth or viewpoint only with the genre on manual.
        self.needs_manual_genre = False
        self.volume_limit = 100
        # Commands that get no reply ("kf", or only "kf ff"), and those that get NG.
        self.ignored: set[str] = set()
        self.refused: set[str] = set()
        self.faults: list[Fault] = []
        # What was carried out, and what arrived while starting or stopping.
        self.done: list[str] = []
        self.missed: list[str] = []
        self._deaf_until = self._ready_at = 0.0
        self._factory = dict(self.values)
        self._lagging: tuple[float, dict[str, str]] = (0.0, {})

    def set_pace(self, name: str) -> None:
        """Take the times of one of the named paces."""
        vars(self).update(PACES[name])

    @property
    def is_ready(self) -> bool:
        """Whether it has run for long enough to take more than power."""
        return asyncio.get_running_loop().time() >= self._ready_at

    @property
    def is_on(self) -> bool:
        """Whether the set is on, or starting."""
        return self.values["ka"] == "01"

    @property
    def is_listening(self) -> bool:
        """Whether the set is neither starting nor stopping."""
        return asyncio.get_running_loop().time() >= self._deaf_until

    def switch(self, *, on: bool) -> None:
        """Start or stop, as from the remote control."""
        if on != self.is_on:
            self.values["ka"] = "01" if on else "00"
            delay = int(self.values.get("fh", "00"), 16)
            pause = self.start_time + delay if on else self.stop_time
            now = asyncio.get_running_loop().time()
            self._deaf_until = now + pause
            self._ready_at = now + self.ready_time if on else 0.0

    def set(self, command: str, data: str) -> None:
        """Change a value, as from the set's own menu."""
        context = self._context
        self._set(command, data)
        if context != self._context:
            old = {c: self.values[c] for c in PICTURE if c in self.values}
            self.pictures[context] = old
            factory = {c: self._factory.get(c, old[c]) for c in old}
            self.values |= self.pictures.pop(self._context, factory)
            self._lagging = (asyncio.get_running_loop().time() + self.switch_time, old)

    @property
    def _context(self) -> tuple[str, ...]:
        source = self.values.get("xb") or self.values.get("kb", "")
        return (source, self.values["dx"]) if "dx" in self.values else (source,)

    def _set(self, command: str, data: str) -> None:
        self.values[command] = data
        if command == "xb" and data in self.model.old_inputs:
            self.values["kb"] = self.model.old_inputs[data]
        elif command == "kb" and data in self.model.old_inputs.values():
            self.values["xb"] = {
                old: new for new, old in self.model.old_inputs.items()
            }[data]

    def receive(self, request: str, command: str, data: str) -> Output:
        """Act on a request, and return what to send with the delay of each part."""
        if not self.is_listening:
            self.missed.append(request)
            return []
        fault = next((f for f in self.faults if request.startswith(f.on)), None)
        if fault:
            self.faults.remove(fault)
        fault = fault or Fault()
        if fault.deaf or self._ignores(command, data):
            return []
        was_on = self.is_on
        status, said = (
            ("NG", fault.refuse) if fault.refuse else self._answer(command, data)
        )
        delay = self.reply_time
        if self.is_on and not was_on and self.acknowledges_after_start:
            delay += self.start_time
        reply = self._reply(request, command, status, data if said is None else said)
        return fault.distort(delay, reply)

    def _reply(self, request: str, command: str, status: str, data: str) -> bytes:
        return self.form.format(
            request=request,
            letter=command[1],
            LETTER=command[1].upper(),
            id=int(request.split()[1], 16) if self.repeats_asked_id else self.set_id,
            status=status,
            data=data,
            DATA=data.upper(),
        ).encode("latin-1")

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
            or (not self.is_ready and self.silent_until_ready and command != "ka")
            or (command not in self.commands and self.silent_if_unsupported)
        )

    def _answer(self, command: str, data: str) -> Answer:
        if command not in self.commands:
            return "NG", self.model.unsupported
        if (
            not self.is_ready
            and command != "ka"
            and f"{command} {data}" not in _POWER_KEYS
        ):
            pretends = command == "mc" and self.ignores_keys_until_ready
            return ("OK", None) if pretends else ("NG", self.model.illegal)
        awake = self.gives_values_in_standby and self._is_read(command, data)
        limited = self.usb_playback or not (self.is_on or awake)
        if command in self.refused or (limited and command not in ("ka", "mc")):
            return "NG", self.model.illegal
        if self._is_read(command, data):
            return self._read(command)
        if command in READ_ONLY or not self._takes(command, data):
            return "NG", self.model.illegal
        if (
            command == "ka"
            and self.refuses_needless_power
            and data == self.values["ka"]
        ):
            return "NG", "01"
        return "OK", self._write(command, data)

    def _is_read(self, command: str, data: str) -> bool:
        if command in WITH_SUB_COMMAND:
            return data == self.values[command][:2] + "ff"
        return data == "ff" and command not in self.model.write_only

    def _read(self, command: str) -> Answer:
        if self.refuses_reads or (
            self.refuses_power_read_in_standby and not self.is_on
        ):
            return "NG", self.model.illegal
        until, old = self._lagging
        lags = asyncio.get_running_loop().time() < until
        return "OK", (self.values | old if lags else self.values)[command]

    def _takes(self, command: str, data: str) -> bool:
        if command == "di":
            return 0 < int(data, 16) <= int(self.grid[0], 16) * int(self.grid[1], 16)
        if command == "xv" and data[:2] in ("01", "02") and self.needs_manual_genre:
            return False
        return bool(re.fullmatch(self.commands[command], data))

    def _write(self, command: str, data: str) -> str:
        self.done.append(f"{command} {data}")
        pause = self.pauses.get(command) or self.pauses.get(self.done[-1], 0)
        now = asyncio.get_running_loop().time()
        self._deaf_until = now + pause
        if (command, data) == ("ka", "02"):
            takes = max(self.restart_time, self.stop_time + self.start_time)
            self._deaf_until = now + takes
        elif command == "ka":
            self.switch(on=data == "01")
        elif {"xb", "xc"} <= self.values.keys() and command in ("ma", "kn"):
            self._arrange_panes(command, data)
        elif command == "mc" and command in self.model.write_only:
            self._press(data)
        elif command == "ma":
            data = data[: 2 * self.model.tune_reply_bytes]
        elif command == "dd":
            self.grid = data
        elif (command, data) == ("xv", "0904"):
            self.needs_manual_genre = False
        elif command == "kf":
            self.values["kf"] = data = f"{min(int(data, 16), self.volume_limit):02x}"
        elif command not in self.model.write_only:
            self.set(command, data)
        return data

    def _arrange_panes(self, command: str, data: str) -> None:
        main, second = self.values["xb"], self.values["xc"]
        if command == "ma":
            self.set("xb", second)
        else:
            self.values["kn"] = data
        if command == "ma" or data in ("01", "02"):
            self.values["xc"] = main

    def _press(self, key: str) -> None:
        if key in ("08", "c4", "c5"):
            self.switch(on=not self.is_on if key == "08" else key == "c4")
        elif key in _VOLUME_KEYS and "kf" in self.values:
            volume = int(self.values["kf"], 16) + _VOLUME_KEYS[key]
            self.values["kf"] = f"{max(0, min(volume, self.volume_limit)):02x}"
        elif key == "09" and "ke" in self.values:
            self.values["ke"] = "00" if self.values["ke"] == "01" else "01"
        elif key in _INPUT_KEYS:
            self.set("xb", _INPUT_KEYS[key])
