"""What can go wrong, each with a reason that a caller can put into words."""

from enum import StrEnum, auto

from .codec import NG_UNSUPPORTED, NG_WAIT, Reply


class Reason(StrEnum):
    """Why a call failed."""

    # The port
    PORT_BUSY = auto()
    PORT_FORBIDDEN = auto()
    PORT_INVALID = auto()
    PORT_LOGIN = auto()
    PORT_LOST = auto()
    PORT_MISSING = auto()
    PORT_NOT_SERIAL = auto()
    PORT_UNREACHABLE = auto()

    # What came back in place of a reply
    SILENCE = auto()
    ECHO = auto()
    GARBAGE = auto()

    # What an NG reply said
    BUSY = auto()
    REFUSED = auto()
    UNSUPPORTED = auto()

    # Why nothing was sent
    CLOSED = auto()
    DID_NOT_START = auto()
    DID_NOT_STOP = auto()
    IS_OFF = auto()
    QUEUE_FULL = auto()
    TURNED_OFF = auto()
    VOLUME_UNKNOWN = auto()
    WAITED_TOO_LONG = auto()

    # What was wrong with the caller's input
    BAD_CHANNEL = auto()
    BAD_COMMAND = auto()
    BAD_DATA = auto()
    BAD_VALUE = auto()
    CHANNEL_OUT_OF_RANGE = auto()
    SUBCHANNEL_NOT_POSSIBLE = auto()
    TOO_MANY_KEYS = auto()
    UNKNOWN_KEY = auto()
    UNKNOWN_TUNER = auto()
    UNSAFE_COMMAND = auto()
    UNSAFE_KEY = auto()


class LGError(Exception):
    """The base of every error that this library raises."""

    def __init__(self, reason: Reason, **details: object) -> None:
        """Keep the reason, and the facts that a message about it needs."""
        super().__init__(reason)
        self.reason = reason
        self.details = {name: str(value) for name, value in details.items()}


class PortError(LGError):
    """The port cannot be opened, or went away."""


class NoReplyError(LGError):
    """The request went out and no answer that can be trusted came back."""


class RefusedError(LGError):
    """The set answered NG."""


class NotSentError(LGError):
    """The request was given up before it reached the wire."""


class InputError(LGError):
    """The caller asked for something that cannot be sent."""


def refusal(reply: Reply) -> RefusedError:
    """Return the error for an NG. Newer sets put nothing useful in its code."""
    reasons = {NG_UNSUPPORTED: Reason.UNSUPPORTED, NG_WAIT: Reason.BUSY}
    return RefusedError(reasons.get(reply.code or "", Reason.REFUSED), code=reply.text)
