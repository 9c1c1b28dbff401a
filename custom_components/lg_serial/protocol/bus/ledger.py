"""What else a reply could be, if not the answer to the request in flight.

A reply names one letter of its command and carries no sequence number. So the
bus keeps two lists: requests that are still owed an answer, which may come
late, and answers just given, which may come again. Each entry that could have
produced a reply is one doubt about it.
"""

from collections import deque
from dataclasses import dataclass

from ..codec import ALL_SETS, Reply, Request

# Seconds for which a late reply, and a repeated one, are expected.
LATE_LIMIT = 5.0
REPEAT_LIMIT = 1.5
# A repeat usually follows at once: this covers one frame with its echo, and
# an adapter's delay.
_REPEAT_HOLD = 0.045


@dataclass(eq=False, slots=True)
class Debt:
    """One transmission that has had no answer."""

    request: Request
    sent: float
    # A newer answer exists, so this one's would be out of date.
    superseded: bool = False
    # The set was expected to ignore it.
    tentative: bool = False


class Ledger:
    """The answers that one cable owes, and those it has just given."""

    def __init__(self) -> None:
        """Start with a clean cable."""
        self._debts: deque[Debt] = deque(maxlen=256)
        self._answers: deque[tuple[float, Request, Reply]] = deque(maxlen=64)
        self._heard: deque[tuple[float, Reply]] = deque(maxlen=4)
        # The sets that give their ID as 00.
        self._anonymous: set[int] = set()
        # By Set ID and command: True once answered, False if only ever ignored.
        self._knows: dict[tuple[int, str], bool] = {}

    def sent(self, request: Request, now: float, *, tentative: bool = False) -> None:
        """Record a transmission."""
        self._debts.append(Debt(request, now, tentative=tentative))

    def heard(self, reply: Reply, now: float) -> None:
        """Record a reply, whoever it is for."""
        self._heard.append((now, reply))
        while self._debts and self._debts[0].sent < now - LATE_LIMIT:
            unpaid = self._debts.popleft().request
            if unpaid.set_id != ALL_SETS:
                self._knows.setdefault(_setting(unpaid), False)
        while self._answers and self._answers[0][0] < now - REPEAT_LIMIT:
            self._answers.popleft()

    def safe_at(self, request: Request) -> float:
        """Return the time from which no immediate repeat could pass for an answer."""
        return max(
            (
                at + _REPEAT_HOLD
                for at, reply in self._heard
                if self._fits(request, reply)
            ),
            default=0.0,
        )

    def doubts(self, request: Request, reply: Reply) -> int:
        """Count the ways in which this reply could belong to another request."""
        late = sum(
            self._fits(debt.request, reply)
            for debt in self._debts
            if not _same_question(debt, request)
            # Doubting the OK to a new input would send it again, into its own pause.
            and not (debt.tentative and reply.acknowledges(request))
            # Some sets never answer a read that they lack. A write is another matter:
            # a set that ignores `ka ff` in standby still answers `ka 01`.
            and (
                self._knows.get(_setting(debt.request), True)
                or not debt.request.is_read
            )
        )
        return late + self._may_be_repeat(request, reply)

    def may_answer(self, request: Request) -> None:
        """Record that a command has had a reply, even if that is never believed."""
        self._knows[_setting(request)] = True

    def answered(self, request: Request, reply: Reply, copies: int, now: float) -> None:
        """Record an answer that came `copies` times."""
        asked = [d for d in self._debts if d.request == request and not d.superseded]
        # The latest transmission brought the last copy. Any of the earlier ones may
        # have brought the others, so we go on expecting the most recent of them.
        for debt in (*asked[:-1][: copies - 1], *asked[-1:]):
            self._debts.remove(debt)
        if reply.set_id == ALL_SETS:
            self._anonymous.add(request.set_id)
        for debt in self._debts:
            if _setting(debt.request) == _setting(request):
                debt.superseded = True
        self._remember(request, reply, now)

    def settle(self, reply: Reply, now: float) -> Debt | None:
        """Return the one debt that a reply which nobody waits for must be paying."""
        if any(reply == earlier for _, _, earlier in self._answers):
            return None
        debts = [debt for debt in self._debts if self._fits(debt.request, reply)]
        if len({debt.request for debt in debts}) != 1:
            return None
        if (debt := debts[0]).request.set_id == ALL_SETS:
            return None
        self._debts.remove(debt)
        self._remember(debt.request, reply, now)
        return debt

    def _remember(self, request: Request, reply: Reply, now: float) -> None:
        self._answers.append((now, request, reply))
        self.may_answer(request)

    def _fits(self, request: Request, reply: Reply) -> bool:
        """Whether a set could send this reply to this request."""
        if not request.may_get(reply):
            return False
        if request.set_id not in (reply.set_id, ALL_SETS) and not (
            reply.set_id == ALL_SETS and request.set_id in self._anonymous
        ):
            return False
        return request.is_read or not reply.ok or reply.acknowledges(request)

    def _may_be_repeat(self, request: Request, reply: Reply) -> bool:
        if reply.acknowledges(request):
            return False
        for _, asked, earlier in reversed(self._answers):
            if _setting(asked) == _setting(request):
                # The same as the last word on this question cannot mislead.
                if earlier == reply and (request.is_read or asked == request):
                    return False
                break
        return any(earlier == reply for _, _, earlier in self._answers)


def _setting(request: Request) -> tuple[int, str]:
    return request.set_id, request.command


def _same_question(debt: Debt, request: Request) -> bool:
    """Whether the late answer to this debt would also be true of the request."""
    if debt.request.set_id == ALL_SETS:
        return debt.request.command == request.command
    return debt.request == request and not debt.superseded
