"""Each model's command list: for every command, a pattern of the data it takes.

Data is written as on the wire, in hexadecimal, with the spaces removed.
"""

from dataclasses import dataclass, field, replace

BYTE = "[0-9a-f]{2}"
ON_OFF = "0[01]"
TO_64 = "[0-5][0-9a-f]|6[0-4]"
TO_32 = "[0-2][0-9a-f]|3[0-2]"
TO_14 = "(0[0-9a-f]|1[0-4])"
CINEMA_ZOOM = "1[0-9a-f]"
# Three bits of band (0-4), five bits of step (0-20).
EQUALIZER = "[02468][0-9a-f]|[13579][0-4]"
# Seven bands, with steps from 0 to 31.
SEVEN_BANDS = "[0-9a-d][0-9a-f]"
DVB = f"({BYTE}){{2}}(00|10|20|40|50|80|90|a0)"
ATSC = f"({BYTE}){{5}}(00|01|02|06|22|26|46|66)"
ISDB = f"00({BYTE}){{4}}0[2789]"

# Commands that act, and have no value to read.
WRITE_ONLY = frozenset({"dd", "ju", "jv", "ma", "mb", "mc", "xt", "xv"})
READ_ONLY = {"dl", "dn", "dw", "fv", "fy", "fz", "kz", "sv"}
# Their data starts with a sub-command, which a read names too.
WITH_SUB_COMMAND = {"sn", "sv"}
# A set keeps these for each input and picture mode.
PICTURE = ("kg", "kh", "ki", "kj", "kk", "ku", "mg", "xu")

EVERY_SET = {
    "ka": ON_OFF,
    "kd": ON_OFF,
    "ke": ON_OFF,
    "kl": ON_OFF,
    "km": ON_OFF,
    "mc": BYTE,
    **dict.fromkeys(("kf", "kg", "kh", "ki", "kj", "kt"), TO_64),
}
SINCE_2013 = EVERY_SET | {
    "jq": "0[0-5]",
    "kc": f"0[1245679b]|{CINEMA_ZOOM}",
    "kk": TO_32,
    "ma": f"{DVB}|{ATSC}|{ISDB}",
    "mb": ON_OFF,
    "mg": TO_64,
    "xb": "0[0-4]|1[01]|2[01]|4[01]|60|9[0-3]",
    "xu": TO_64,
}
VIDEO_MUTE_PLASMA_AND_3D = {
    "kd": "00|01|10",
    "jp": "02|08|20",
    "xt": f"0[0-3]0[0-5]0[01]{TO_14}",
    "xv": f"0[12]{TO_14}|0[0678]0[01]|090[0-5]",
}

# What a set holds when it is first switched on. Anything else is 00.
FACTORY = {
    **dict.fromkeys(("kh", "ki", "kj", "kr", "ks", "kt", "xu"), "32"),
    "ka": "01",
    "kb": "08",
    "kc": "02",
    "ke": "01",
    "kf": "14",
    "kg": "55",
    "kk": "19",
    "kl": "01",
    "jp": "08",
    "mg": "50",
    "xb": "90",
}


@dataclass(frozen=True)
class Model:
    """What one model's manual says."""

    commands: dict[str, str]
    # The NG codes for bad data and for a command that the set lacks. None hands the
    # refused data back.
    illegal: str | None = "00"
    unsupported: str | None = "00"
    echoes: bool = False
    silent_in_standby: bool = False
    acknowledges_after_start: bool = False
    # How much of a tune command's data comes back.
    tune_reply_bytes: int = 6
    # kb's code for each of xb's, on sets that have both.
    old_inputs: dict[str, str] = field(default_factory=dict)
    write_only: frozenset[str] = WRITE_ONLY
    # Replies are `b 01 OK 93` and a carriage return.
    ends_with_return: bool = False
    factory: dict[str, str] = field(default_factory=dict)


_OLD_INPUTS = {
    "00": "00", "10": "01", "20": "02", "21": "03", "40": "04", "41": "05",
    "60": "07", "90": "08",
}  # fmt: skip

MODELS = {
    "lp1d": Model(
        EVERY_SET
        | dict.fromkeys(("kk", "kr", "ks"), TO_64)
        | dict.fromkeys(("kn", "kq", "ky"), "0[0-3]")
        | dict.fromkeys(("xb", "xy"), "00|10|2[01]|4[01]|[569]0")
        | {
            "kb": "0[0-8]",
            "kc": f"0[1-8]|{CINEMA_ZOOM}",
            "ku": "0[0-2]",
            "ma": f"({BYTE}){{2}}[01]0",
        },
        illegal="01",
        unsupported="02",
        old_inputs=_OLD_INPUTS | {"50": "06"},
    ),
    "lc7d": Model(
        EVERY_SET
        | dict.fromkeys(("kk", "kr", "ks", "mg"), TO_64)
        | {
            "jp": "0[1248]",
            "jq": ON_OFF,
            "kb": "0[0-57-9]",
            "kc": "0[1-6]",
            "ku": "0[0-3]",
            "ma": ATSC,
            "mb": ON_OFF,
            "xb": "[0124][01]|60|9[01]",
        },
        illegal="01",
        unsupported="02",
        echoes=True,
        silent_in_standby=True,
        acknowledges_after_start=True,
        tune_reply_bytes=5,
        old_inputs={"01": "00", "11": "01"} | _OLD_INPUTS | {"91": "09"},
    ),
    "m94d": Model(
        EVERY_SET
        | {
            "ju": "01",
            "jv": SEVEN_BANDS,
            "kc": "0[1245679]",
            "kk": TO_64,
            "ku": "0[0-2]",
            "kz": "0[0-9]",
            "ma": f"({BYTE}){{2}}[012]0",
            "mb": ON_OFF,
            "mg": TO_64,
            "xb": "00|10|2[01]|40|60|9[01]",
        },
        acknowledges_after_start=True,
        tune_reply_bytes=1,
    ),
    "la6900": Model(SINCE_2013 | VIDEO_MUTE_PLASMA_AND_3D),
    "lu64": Model(SINCE_2013 | {"ju": "01", "jv": EQUALIZER}),
    "webos": Model(
        SINCE_2013
        | VIDEO_MUTE_PLASMA_AND_3D
        | {
            "ju": "01",
            "jv": EQUALIZER,
            "kc": f"0[1245679bc]|{CINEMA_ZOOM}",
            "kr": TO_64,
            "ks": TO_64,
        }
    ),
    "signage": Model(
        EVERY_SET
        | dict.fromkeys(("kr", "ks", "mg"), TO_64)
        | dict.fromkeys(("dl", "dn", "dw", "fv", "fy", "fz", "sv"), ".*")
        | dict.fromkeys(("dj", "dv", "fg", "fw"), ON_OFF)
        | dict.fromkeys(("mi", "to", "tp", "tr"), "0[0-2]")
        | {
            "dd": BYTE,
            "di": BYTE,
            "fh": "[0-9a-e][0-9a-f]|f[0-9a]",
            "ka": "0[0-2]",
            "mn": "0[0-3]",
            "sn": "0c0[0-5]",
            "dx": "0[0-689]|1[12]",
            "dy": "0[0-7]",
            "jp": "0[248]|9[01]",
            "jq": "0[0-5]",
            "kc": f"0[12469]|{CINEMA_ZOOM}|21|3[01]",
            "kk": TO_32,
            "xb": "[24678]0|[9a][0125-9]|[c-e][0-3]",
            # The SM series takes the first range, and other panels the second.
            "xu": f"{TO_64}|[7-9a-c][0-9a-f]|d[0-2]",
        },
        factory={
            "dl": "1c2a",
            "dn": "20",
            "dv": "01",
            "dw": "01",
            "dx": "01",
            "fv": "34395348374442",
            "sn": "0c00",
            "dy": "01",
            "fy": "807KCJZLM124",
            "fz": "041350",
            "sv": "0201",
            "xu": "91",
        },
    ),
    "tv_2010": Model(
        EVERY_SET
        | dict.fromkeys(("kk", "kr", "ks", "mg", "xu"), TO_64)
        | VIDEO_MUTE_PLASMA_AND_3D
        | {
            "jq": "0[0-5]",
            "ju": "01",
            "kc": f"0[124679b]|{CINEMA_ZOOM}",
            "ma": f"{DVB}|{ATSC}",
            "mb": ON_OFF,
            "xb": "[0124][01]|60|9[0-3]",
            "xv": f"0[12]{TO_14}|0[0678]0[01]",
        },
        illegal="01",
        unsupported="02",
        factory={"kk": "46"},
    ),
    "signage_2008": Model(
        EVERY_SET
        | dict.fromkeys(("dl", "dn"), ".*")
        | {
            "dd": "[0-5][0-5]",
            "di": BYTE,
            "dj": ON_OFF,
            "kb": "0[24-9]",
            "kc": f"0[1-9b]|{CINEMA_ZOOM}",
            "kk": TO_64,
            "ku": "0[0-3]",
            "kz": "0[0-9]",
        },
        illegal="01",
        unsupported="02",
        factory={"dl": "1c2a", "dn": "20"},
    ),
    "ud79": Model(
        dict.fromkeys(("ka", "kd", "ke", "km", "mb", "md", "mi", "mn"), ON_OFF)
        | dict.fromkeys(("xb", "xc", "xd", "xe"), "9[0-3]|[ce]0")
        | dict.fromkeys(("kg", "kh", "kk", "mh"), TO_64)
        | dict.fromkeys(("mc", "mg"), "0[0-3]")
        | {
            "dx": "0[0-24-9a-f]|1[0-4]",
            "kn": "0[0-69]",
            "kp": "0[0-2]",
            "ku": "0[0-4]",
            "ma": "01",
        },
        illegal="ff",
        unsupported="ff",
        write_only=frozenset({"ma"}),
        ends_with_return=True,
        factory={"mg": "01", "xc": "91", "xd": "92", "xe": "93"},
    ),
    "generic": Model(
        EVERY_SET
        | {
            "kc": "0[1246]",
            "kk": TO_32,
            "ma": f"{DVB}|{ATSC}",
            "xb": "00|10|[24][01]|60|9[0-3]",
        }
    ),
}
_SIGNAGE = MODELS["signage"]
MODELS["signage_2020"] = replace(
    _SIGNAGE,
    commands=_SIGNAGE.commands | {"dx": "0[0-58]|1[12]", "kc": "0[26]"},
    illegal=None,
    unsupported=None,
    factory=_SIGNAGE.factory | {"fv": "3735554835462d484a"},
)
