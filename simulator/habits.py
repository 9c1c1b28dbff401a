"""What goes wrong before the first reply, by the name that `--habit` takes."""

from collections.abc import Callable

from .cable import Cable


def _every_set(**quirks: object) -> Callable[[Cable], None]:
    def apply(cable: Cable) -> None:
        for tv in cable.sets.values():
            vars(tv).update(quirks)

    return apply


def _unwired(**faults: object) -> Callable[[Cable], None]:
    def apply(cable: Cable) -> None:
        cable.sets.clear()
        vars(cable).update(faults)

    return apply


def _nuls(cable: Cable) -> None:
    cable.sets.clear()
    cable.stream(bytes(32))


HABITS: dict[str, Callable[[Cable], None]] = {
    "nothing": _unwired(),
    "echo": _unwired(looped_back=True),
    "nuls": _nuls,
    "noise": _unwired(retort=b"\xf8\x80"),
    "console": _unwired(retort=b"\r\nPassword: "),
    "repeats-id": _every_set(repeats_asked_id=True),
    "id-00": _every_set(form="{letter} 00 {status}{data}x", reply_time=0.19),
}
