"""Typed commands that stand in for the remote control and the plug."""

import re

from .ports import PtyPort, TcpPort
from .tv import TV

HELP = """\
Type a Set ID and one of these, such as "1 kf 1e" for volume 30:
  kf 1e       change a value on the set's side (any command, hexadecimal data)
  on, off     press the power key
  ignore kg   give no reply to these reads; "ignore" alone ends that
  usb         start or end USB playback
Or type "unplug" or "plug"."""


async def run(port: PtyPort | TcpPort, line: str) -> str:
    """Carry out one line, and return what to print."""
    match line.lower().split():
        case ["plug"]:
            await port.plug()
        case ["unplug"]:
            await port.unplug()
        case [set_id, *words] if set_id.isdecimal() and int(set_id) in port.cable.sets:
            if not _change(port.cable.sets[int(set_id)], words):
                return HELP
        case _:
            return HELP
    return "done"


def _change(tv: TV, words: list[str]) -> bool:
    match words:
        case ["on" | "off" as power]:
            tv.switch(on=power == "on")
        case ["usb"]:
            tv.usb_playback = not tv.usb_playback
        case ["ignore", *commands]:
            tv.ignored = {f"{command} ff" for command in commands}
        case [command, data] if command in tv.values and re.fullmatch(
            tv.commands[command], data
        ):
            tv.set(command, data)
        case _:
            return False
    return True
