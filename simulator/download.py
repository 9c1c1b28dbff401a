"""Reads a diagnostics download, as Home Assistant saves it for any release."""

from collections import Counter
from dataclasses import dataclass
import json
from pathlib import Path
import re
from statistics import median
from typing import Any

_REQUEST = re.compile(r"([a-z]{2}) [0-9a-f]{2,3} ((?:[0-9a-f]{2} ?)+)\r")
_READ = re.compile(r"[a-z]{2}( [0-9a-f]{2})+")
_REPLY = re.compile(
    r"(?P<letter>[a-z])(?P<gap1> +)(?P<id>[0-9a-f]{1,4})(?P<gap2> +)"
    r"(?P<status>OK|NG)(?P<gap3> ?)(?P<data>[\w.*-]*?)(?P<end> ?x\s*|\r\n?)",
    re.IGNORECASE,
)
# A download says only that the set gave one.
_SERIAL_NUMBER = "000SIMULATED"

# OK or NG with its data, or None for no reply that could be understood.
type Outcome = tuple[str, str] | None


class DownloadError(Exception):
    """The file cannot become a simulated set. The message says why."""


@dataclass(frozen=True)
class Download:
    """What one set did."""

    model: str
    set_id: int
    # By command and data, such as ("sv", "02ff").
    reads: dict[tuple[str, str], Outcome]
    writes: dict[tuple[str, str], Outcome]
    # For `TV.form`, and the seconds from a read's start to its reply's end.
    form: str | None
    exchange_time: float | None


def load(path: Path) -> Download:
    """Return what a file holds, or raise DownloadError."""
    try:
        # From bytes, JSON may have a byte order mark or be UTF-16.
        content = json.loads(path.read_bytes())
        report = content if "reads" in content else content["data"]
        return _download(report)
    except OSError as err:
        problem = f"cannot be read: {err.strerror}."
    except DownloadError as err:
        problem = str(err)
    except ValueError, LookupError, TypeError, AttributeError, RecursionError:
        problem = (
            "is not a diagnostics download of LG Serial. On the set's device page,"
            ' choose "Download diagnostics".'
        )
    raise DownloadError(f"{path} {problem}")


def _download(report: dict[str, Any]) -> Download:
    set_id, model = int(report["data"]["set_id"]), str(report["data"]["model"])
    if not 0 < set_id <= 1000:
        raise DownloadError(
            "is of Set ID 0, which reads nothing. Download it from one set's own page."
        )
    reads = {
        (read[:2], read[3:].replace(" ", "")): _outcome(said)
        for read, said in (report["reads"] or {}).items()
        if _READ.fullmatch(read)
    }
    if not any(reads.values()) or reads.get(("ka", "ff")) == ("OK", "00"):
        raise DownloadError(
            "was taken while the set was in standby or did not answer. Turn the set"
            " on, and download it again."
        )
    forms: Counter[str] = Counter()
    writes: dict[tuple[str, str], Outcome] = {}
    for frame in report.get("frames", ()):
        request = _REQUEST.fullmatch(frame["sent"])
        echo, reply = _split(frame["received"], frame["sent"])
        if request and reply and reply["letter"].lower() == request[1][1]:
            forms[echo + _form(reply, set_id)] += 1
            asked = request[1], request[2].replace(" ", "")
            # A write that was taken once is not one that the set lacks.
            if not asked[1].endswith("ff") and writes.get(asked) != ("OK", ""):
                is_ok = reply["status"].upper() == "OK"
                writes[asked] = ("OK", "") if is_ok else ("NG", reply["data"].lower())
    # Whether a set writes its digits in capitals shows only where they are letters.
    form = max(forms, key=forms.__getitem__, default=None)
    if form and form.replace("{data}", "{DATA}") in forms:
        form = form.replace("{data}", "{DATA}")
    times = report.get("reply_times_ms")
    return Download(
        model, set_id, reads, writes, form, median(times) / 1000 if times else None
    )


def _outcome(said: str) -> Outcome:
    if said == "OK":
        return "OK", _SERIAL_NUMBER
    reply = _REPLY.fullmatch(said)
    return reply and (reply["status"], reply["data"].lower())


def _split(received: str, sent: str) -> tuple[str, re.Match[str] | None]:
    """Return the form of any echo, and the reply if nothing else came with it."""
    rest = received.removeprefix(sent.rstrip())
    reply = rest.lstrip()
    echo = "{request}" + rest.removesuffix(reply) if rest != received else ""
    return echo, _REPLY.fullmatch(reply)


def _form(reply: re.Match[str], set_id: int) -> str:
    letter, id_, data = reply["letter"], reply["id"], reply["data"]
    if int(id_, 16) == set_id:
        id_ = f"{{id:0{len(id_)}{'X' if id_.isupper() else 'x'}}}"
    in_capitals = data.isupper() and re.fullmatch("[0-9A-F]{2}", data)
    return "".join(
        (
            "{LETTER}" if letter.isupper() else "{letter}",
            reply["gap1"] + id_ + reply["gap2"] + "{status}" + reply["gap3"],
            "{DATA}" if in_capitals else "{data}",
            reply["end"],
        )
    )
