"""The 43UD79 monitor. Its `ma`, `mb`, `mc` and `mg` are not those of a TV."""

from .commands import MUTE, POWER, SOURCE, choice, inputs, scale
from .profile import Evidence, Profile
from .shared import COMMON

# fmt: off
_INPUTS = {
    "HDMI 1": 0x90, "HDMI 2": 0x91, "HDMI 3": 0x92, "HDMI 4": 0x93,
    "DisplayPort": 0xC0, "USB-C": 0xE0,
}
_PANE_INPUTS = {
    name.lower().replace(" ", "_").replace("-", "_"): code
    for name, code in _INPUTS.items()
}

PROFILE = Profile(
    name="43UD79",
    settings={key: COMMON[key] for key in (POWER, MUTE, "brightness", "contrast")} | {
        SOURCE: inputs("xb", _INPUTS),
        # The manual marks the layouts of three panes, 07 and 08, as not available.
        "layout": choice("kn", {
            "single": 0, "side_by_side": 1, "stacked": 2, "pip_top_left": 3,
            "pip_top_right": 4, "pip_bottom_left": 5, "pip_bottom_right": 6,
            "four_panes": 9,
        }),
        "pane_2": choice("xc", _PANE_INPUTS),
        "pane_3": choice("xd", _PANE_INPUTS),
        "pane_4": choice("xe", _PANE_INPUTS),
        "pip_size": choice("kp", {"small": 0, "medium": 1, "large": 2}),
        "picture_mode": choice("dx", {
            "custom": 0, "mono": 1, "reader": 2, "photo": 4, "cinema": 5, "srgb": 6,
            "colour_weakness": 7, "game": 8, "fps_1": 9, "fps_2": 0x0A, "rts": 0x0B,
            "custom_game": 0x0C, "ebu": 0x0D, "rec_709": 0x0E, "smpte_c": 0x0F,
            "dicom": 0x10, "calibration_1": 0x11, "calibration_2": 0x12,
            "dark_room_1": 0x13, "dark_room_2": 0x14,
        }),
        "sharpness": scale("kk"),
    },
    actions={"swap": ("ma", b"\x01")},
    keys={},
    probes_early=True,
    may_refuse_reads=True,
    bare_replies=True,
    evidence=Evidence.MANUAL,
    exceptions={Evidence.DRIVER: (MUTE,)},
)
