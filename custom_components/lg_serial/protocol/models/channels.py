"""Channel numbers, as people type them and as the tuners take them."""

from collections.abc import Mapping
from dataclasses import dataclass
import re

from ..errors import InputError, Reason
from .keys import fold

DVB = "dvb"
ATSC = "atsc"
ISDB = "isdb"
DEFAULT_BAND = "aerial"

# LG's guide gives the tune command by sales region, and not by what is broadcast there.
# Sets for South Korea and for the Americas, except Colombia, take the ATSC form.
_SOLD_WITH_ATSC = (
    "KR US CA MX AS GU MP PR VI BM BZ CR GT HN NI PA SV "
    "AG AI AW BB BQ BS CU CW DM DO GD HT JM KN KY LC MS SX TC TT VC VG "
    "AR BO BR CL EC GY PE PY SR UY VE"
)
_STANDARDS = dict.fromkeys(_SOLD_WITH_ATSC.split(), ATSC) | {"JP": ISDB}

_CHANNEL = re.compile(r"\s*([0-9]{1,9})(?:(?:\s*[-.\u2013]\s*|\s+)([0-9]{1,9}))?\s*")
_MAX_MINOR = 999
# Manuals disagree on the last byte for a cable channel that has no subchannel.
_OTHER_ONE_PART = {0x46: 0x66, 0x66: 0x46}


@dataclass(frozen=True)
class Band:
    """One list of channels: its byte in the tune command, and its numbers."""

    code: int
    low: int
    high: int

    def encode(self, number: int, minor: int | None) -> bytes | None:
        """Return DVB's three bytes. None if the band has no subchannels."""
        return number.to_bytes(2) + bytes([self.code]) if minor is None else None


class _Ntsc(Band):
    def encode(self, number: int, minor: int | None) -> bytes | None:
        return bytes([number, 0, 0, 0, 0, self.code]) if minor is None else None


@dataclass(frozen=True)
class _Atsc(Band):
    # The last byte for a channel that has no subchannel. Only cable has such channels.
    one_part: int | None = None

    def encode(self, number: int, minor: int | None) -> bytes:
        code = self.code
        if minor is None:
            # Voice assistants say "30" for what the aerial calls 30-1.
            code, minor = (self.one_part, 0) if self.one_part else (code, 1)
        # The first byte is the physical channel, which the set looks up itself.
        return b"\0" + number.to_bytes(2) + minor.to_bytes(2) + bytes([code])


class _Satellite(Band):
    def encode(self, number: int, minor: int | None) -> bytes:
        # Japan's satellites have no subchannels, and the set ignores that field.
        return b"\0" + number.to_bytes(2) + bytes([0, 0, self.code])


@dataclass(frozen=True)
class Tuner:
    """A broadcast standard, with the bands that one generation of sets has."""

    standard: str
    bands: Mapping[str, Band]

    def forms(self, channel: str, band_name: str) -> list[bytes]:
        """Return the data for a typed channel, and what to try if that is refused."""
        data = self.encode(channel, band_name)
        other = _OTHER_ONE_PART.get(data[-1]) if self.standard == ATSC else None
        return [data, data[:-1] + bytes([other])] if other else [data]

    def encode(self, channel: str, band_name: str) -> bytes:
        """Return the tune command's data for a typed channel."""
        band = self._band(band_name)
        if not (match := _CHANNEL.fullmatch(channel)):
            raise InputError(Reason.BAD_CHANNEL, channel=channel)
        number, minor = int(match[1]), int(match[2]) if match[2] else None
        for part, low, high in ((number, band.low, band.high), (minor, 0, _MAX_MINOR)):
            if part is not None and not low <= part <= high:
                raise InputError(
                    Reason.CHANNEL_OUT_OF_RANGE, channel=channel, low=low, high=high
                )
        if (data := band.encode(number, minor)) is None:
            raise InputError(Reason.SUBCHANNEL_NOT_POSSIBLE, channel=channel)
        return data

    def _band(self, typed: str) -> Band:
        wanted = re.sub("analog(?!ue)", "analogue", fold(typed)).replace(
            "antenna", "aerial"
        )
        for name, band in self.bands.items():
            if fold(name) == wanted:
                return band
        raise InputError(
            Reason.UNKNOWN_TUNER, tuner=typed, tuners=", ".join(self.bands)
        )


def standard_sold_in(country: str) -> str:
    """Return the tuner standard of the sets that LG sells in a country, such as BR."""
    return _STANDARDS.get(country, DVB)


def is_channel_number(text: str) -> bool:
    """Whether the text reads as a number, such as `394` or `30-3`."""
    return _CHANNEL.fullmatch(text) is not None


_EARLY_DVB = {"aerial": Band(0x10, 0, 999), "analogue": Band(0x00, 0, 99)}
DVB_2005 = Tuner(DVB, _EARLY_DVB)
DVB_2008 = Tuner(DVB, _EARLY_DVB | {"radio": Band(0x20, 0, 999)})
DVB_2013 = Tuner(
    DVB,
    {
        "aerial": Band(0x10, 0, 9999),
        "cable": Band(0x90, 0, 9999),
        "satellite": Band(0x40, 0, 9999),
        "analogue": Band(0x00, 0, 199),
        "analogue_cable": Band(0x80, 0, 199),
        "radio": Band(0x20, 0, 9999),
        "cable_radio": Band(0xA0, 0, 9999),
        "satellite_radio": Band(0x50, 0, 9999),
    },
)


def _atsc(one_part_cable: int) -> Tuner:
    return Tuner(
        ATSC,
        {
            "aerial": _Atsc(0x22, 1, 9999),
            "cable": _Atsc(0x26, 1, 9999, one_part_cable),
            "analogue": _Ntsc(0x00, 2, 69),
            "analogue_cable": _Ntsc(0x01, 1, 125),
        },
    )


# The 32LC7D's manual defines the last byte bit by bit, which gives 66 for a cable
# channel that has no subchannel. The 2014 manual lists 46.
ATSC_2007 = _atsc(0x66)
ATSC_2013 = _atsc(0x46)

JAPAN = Tuner(
    ISDB,
    {
        "aerial": _Atsc(0x02, 1, 9999),
        "bs": _Satellite(0x07, 1, 9999),
        "cs1": _Satellite(0x08, 1, 9999),
        "cs2": _Satellite(0x09, 1, 9999),
    },
)
