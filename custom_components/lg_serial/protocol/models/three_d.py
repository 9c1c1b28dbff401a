"""The 3D commands. `xt` always carries four settings; `xv` names one."""

from collections.abc import Mapping
from dataclasses import replace

from .commands import (
    Part,
    Value,
    choice,
    scale,
)

# fmt: off
_3D_MODES = choice("xt", {"on": 0, "off": 1, "3d_to_2d": 2, "2d_to_3d": 3}).codes
_3D_FORMATS = choice("xt", {
    "top_and_bottom": 0, "side_by_side": 1, "checkerboard": 2,
    "frame_sequential": 3, "column": 4, "row": 5,
}).codes


def _3d_data(known: Mapping[str, Value]) -> bytes:
    """Return mode, format, eye order (right first) and depth."""
    return (
        _3D_MODES[known.get("mode_3d", "on")]
        + _3D_FORMATS[known.get("format_3d", "top_and_bottom")]
        + bytes([0, int(known.get("depth_3d", 10))])
    )


THREE_D_2011 = {
    "mode_3d": Part("xt", _3D_MODES, position=0, whole=_3d_data),
    "format_3d": Part("xt", _3D_FORMATS, position=1, whole=_3d_data),
    "depth_3d": scale("xv", 20, code=lambda n: (1, n), query=None),
    "viewpoint_3d": scale(
        "xv", 20, value=lambda n: n - 10, code=lambda n: (2, n), query=None
    ),
}
# Later sets take a depth or a viewpoint only with the genre (09) on manual (04).
THREE_D = THREE_D_2011 | {
    key: replace(THREE_D_2011[key], unlocked_by=b"\x09\x04")
    for key in ("depth_3d", "viewpoint_3d")
}
