"""Decides the order of one set's actions. There is no asyncio and no clock here.

An `Order` is told what happens: a call arrives, asks for a frame or leaves, the set
answers, or somebody turns it off. `choose` then says which frame goes next, and notes
on every other call why it waits. A caller hears an outcome only through `_reduce`.

The rules are these:

1. Calls go in the order of their places, one frame at a time. The calls of one scene
   share a place, and go by stage within it.
2. No frame goes while the set changes power or is not ready, except those of rules
   5 and 6, and a trial. That is a write that is safe to repeat, for a set that gives
   none of the values with which it could show that it is ready.
3. A newer write to the same value goes in place of an older one, and both callers
   hear its outcome. This is decided only when the frame is sent. So if the newer
   caller leaves before then, the older write is sent after all.
4. A frame that has been sent keeps the turn until it is answered, whether or not its
   caller is still there.
5. If the set is ready when power is requested, the frames that are queued already go
   first. An off then ends every earlier call. For example, a list of five keys sends
   the one key that was queued, and no more.
6. A call is overdue once the set has kept it waiting for as long as a start may take.
   It is then sent if the set says that it is on, and has not been silent to the
   frames before it. Otherwise it fails.
"""

from collections.abc import Callable, Collection
from enum import Enum, auto
from itertools import count
from math import inf

from ...codec import Reply
from ...errors import LGError, NoReplyError, NotSentError, PortError, Reason
from ...models.commands import MUTE, POWER, VOLUME
from ...models.relations import Stage, stage_of
from .calls import Call, Keys, Outgoing, Snapshot, Status, Turn, Wait

# The calls for keys that may wait for a set that is not ready. Alexa sends ten
# volume steps at once.
KEY_CALLS = 10
# The frames of any kind that may wait.
FRAMES = 100

# A start that takes its whole time is still read once more. An overdue call waits this
# many seconds for that reading before it fails.
_LAST_READING = 2.0
# Seconds for which a scene's off waits for settings that something else holds up.
_OFF_WAITS = 2.0

_SOUND = (VOLUME, MUTE)
# Places are counted for all sets together, so that those of two rooms can be compared.
_PLACES = count(1)


class ReplacedError(Exception):
    """A newer wish has made a call pointless, so it succeeds without sending more."""


class MayBeOffError(Exception):
    """A frame needs a running set, and the set is not believed to be running."""


class _Verdict(Enum):
    KEEP = auto()


# The set's OK or NG, or an error. None is a success with no reply to show for it.
type Outcome = Reply | Exception | None


class Order:
    """The calls for one set, in the order of their places."""

    def __init__(self, tell: Callable[[Call, Outcome], None]) -> None:
        """Start with no calls. `tell` lets a waiting caller go on."""
        self._tell = tell
        self.calls: list[Call] = []
        self.turn: Turn | None = None
        # For each slot: the place of the call that wrote it last, and its frame.
        self.written: dict[str | None, tuple[int, Outgoing]] = {}
        self._used_trial: float | None = None
        # The set is silent to one frame after another, so the queue is not getting on.
        self._got_silence = False

    def _reduce(self, verdict: Callable[[Call], Outcome | _Verdict]) -> None:
        """Keep, resolve or reject each call that has asked for a frame."""
        for call in self.calls:
            if call.frame and (outcome := verdict(call)) is not _Verdict.KEEP:
                must_check = isinstance(outcome, MayBeOffError)
                call.status = Status.CHECKING if must_check else Status.RUNNING
                call.frame = None
                self._tell(call, outcome)

    # What callers do

    def add(self, call: Call) -> None:
        """Give a new call the last place, or the place of its scene."""
        call.stage, call.place = stage_of(call.key), call.place or next(_PLACES)
        # A scene makes the media player's calls one after another, and names each
        # setting once. A script that repeats a setting goes to the back each time.
        for other in self.calls if call.key and call.context else ():
            is_over = other.status is Status.OVER
            if other.context == call.context and not (
                is_over and call.key in other.place_keys
            ):
                call.place, call.place_keys = other.place, other.place_keys
                if is_over and call.key != POWER:
                    # The whole scene has one limit, and an off ends the rest of it.
                    was_ended = isinstance(other.ended, LGError)
                    call.ended = other.ended if was_ended else None
                    call.waited = other.waited
        call.place_keys.add(call.key)
        self._got_silence &= bool(self.calls)
        self.calls.insert(sum(other.place <= call.place for other in self.calls), call)

    def ask_for_power(self, call: Call, *, on: bool) -> None:
        """Give a request for power its stage in a scene."""
        # An off comes last, because the set takes nothing afterwards. But if an on
        # follows in the same scene, the two keep the order in which they arrived.
        call.stage = Stage.LAST
        for other in self.calls if on else ():
            if other.key == call.key:
                other.stage = Stage.POWER

    def expect_keys(self, call: Call, keys: Keys, seen: Snapshot) -> None:
        """Note what a call presses, and refuse it if too many taps wait already."""
        pressing = sum(c.keys is not Keys.NONE and not c.ended for c in self.calls)
        if pressing >= KEY_CALLS and not (seen.is_ready and seen.may_be_on):
            raise NotSentError(Reason.QUEUE_FULL, limit=KEY_CALLS)
        call.keys = keys

    def ask(self, call: Call, frame: Outgoing, seen: Snapshot) -> None:
        """Queue a call's next frame."""
        if call.ended:
            raise call.ended
        # On a ready set, a slider's many writes to one slot are about to become one.
        waiting = {
            (seen.is_ready and other.frame.slot) or other
            for other in self.calls
            if other.frame
        }
        if len(waiting) >= FRAMES:
            raise NotSentError(Reason.QUEUE_FULL, limit=FRAMES)
        call.frame, call.status, call.is_ahead = frame, Status.QUEUED, False

    def withdraw(self, call: Call) -> None:
        """Note that a caller no longer waits for its frame."""
        call.frame, call.status = None, Status.RUNNING

    def give_up_turn(self, call: Call, error: LGError | None) -> None:
        """End the turn that a call has kept. The writes that it replaced fail with it.

        If it ends with no error and they have heard nothing, its caller has left.
        """
        call.keeps_turn = False
        if (turn := self.turn) and turn.call is call and not turn.frame:
            self.turn = None
            self._put_back(turn.replaced)
            if error:
                self.end(turn.replaced, error)

    # What ends calls

    def end(self, calls: Collection[Call], error: Exception) -> None:
        """End some calls. `choose` then rejects their frames that still wait."""
        for call in calls:
            call.ended, call.is_ahead = call.ended or error, False

    def make_way_for_power(self, seen: Snapshot) -> None:
        """Note which frames go before a request for power that is about to be made."""
        for index, call in enumerate(self.calls if seen.is_ready else ()):
            # Forty taps of a key must not keep an off waiting.
            is_few = index < KEY_CALLS or call.keys is Keys.NONE
            call.is_ahead = is_few and call.status is Status.QUEUED

    def turn_off(self, reason: Reason, by: Call | None) -> None:
        """End what has been asked for so far. The rest of the off's scene goes on."""
        self.written.clear()
        for call in self.calls:
            is_its_scene = by and call.place == by.place and not call.frame
            # A toggle takes a moment to become an off, and the next may have arrived.
            is_later = call.status is Status.ARRIVING or (
                by and call.key == POWER and call.place > by.place
            )
            if not (call.ended or is_its_scene or is_later):
                # Unlike `end`, this still lets a frame go that is ahead of the off.
                call.ended = NotSentError(reason)

    def drop_volume_steps(self, place: int) -> None:
        """Drop the steps that were asked for before a mute or a level."""
        steps = [c for c in self.calls if c.keys is Keys.VOLUME_STEPS]
        self.end([call for call in steps if call.place < place], ReplacedError())

    # Choosing the next frame

    def is_stalled(self, seen: Snapshot) -> bool:
        """Whether the set keeps its calls waiting, so that their time is counted."""
        return seen.changing or seen.state.booting or self._got_silence

    def choose(self, seen: Snapshot) -> Turn | None:
        """Return the turn that should begin now, and note why the other calls wait."""
        self._reduce(lambda call: self._verdict(call, seen))
        self._explain(seen)
        queued = [call for call in self.calls if call.status is Status.QUEUED]
        if first := next((call for call in queued if not call.wait), None):
            return self._turn_for(first, seen)
        ahead = [call for call in queued if call.is_ahead]
        if not ahead or (self.turn and self.turn.frame):
            return None
        # The line is clear for power, so no frame is ahead of it any longer.
        for call in ahead:
            call.is_ahead = False
        return self.choose(seen)

    def _verdict(self, call: Call, seen: Snapshot) -> Outcome | _Verdict:
        """Say whether a queued frame has become pointless or hopeless."""
        if call.status is not Status.QUEUED or not call.frame:
            return _Verdict.KEEP
        if self.is_overtaken(call.place, call.frame):
            return None
        if call.is_ahead:
            return _Verdict.KEEP
        if call.ended:
            return call.ended
        if call.frame.needs_on and not seen.may_be_on:
            return MayBeOffError()
        is_hopeless = self._got_silence or not (seen.says_on or seen.is_ready)
        if call.waited < seen.limit + _LAST_READING or not is_hopeless:
            return _Verdict.KEEP
        if seen.state.starting and not seen.state.power:
            return NotSentError(Reason.DID_NOT_START)
        return NotSentError(Reason.WAITED_TOO_LONG, seconds=f"{seen.limit:g}")

    def is_overtaken(self, place: int, frame: Outgoing) -> bool:
        """Whether a later call wrote this value before a scene got round to it."""
        return frame.slot in self.written and self.written[frame.slot][0] > place

    def note_written(self, place: int, frame: Outgoing) -> None:
        """Remember the latest wish for a value that the set has taken."""
        if frame.slot and not self.is_overtaken(place, frame):
            self.written[frame.slot] = place, frame

    def _explain(self, seen: Snapshot) -> None:
        """Note on each call why it waits. At most one queued call is left with None."""
        stages: dict[int, Stage] = {}
        for call in self.calls:
            stages[call.place] = min(call.stage, stages.get(call.place, call.stage))
        behind, in_list, scene = False, False, inf
        for call in self.calls:
            call.wait = None
            if call.status is Status.STAGED:
                scene = min(scene, call.place)
                # An off does not wait for settings that are themselves waiting.
                is_stuck = not seen.is_ready or call.waited > _OFF_WAITS
                is_urgent = call.key == POWER and is_stuck
                if stages[call.place] < call.stage and not is_urgent:
                    call.wait = Wait.STAGE
                else:
                    self._tell(call, None)
            elif call.status is not Status.QUEUED:
                behind |= call.is_waiting
            elif self.turn and self.turn.call is call and not self.turn.frame:
                call.wait = self._wait_for_set(call, seen)
            elif in_list and call.keys_left is not None:
                # It is in nobody's way, as the earlier list may take minutes.
                call.wait = Wait.LIST
            else:
                # Sound and keys have nothing to do with the picture that a scene sets.
                after_scene = scene < call.place and call.key not in ("", *_SOUND)
                call.wait = (
                    self._wait_for_set(call, seen)
                    or (Wait.BEHIND if behind or self.turn else None)
                    or (Wait.SCENE if after_scene else None)
                    or (Wait.HELD if seen.is_held(call) else None)
                )
                behind = True
            in_list |= bool(call.keys_left)

    def _wait_for_set(self, call: Call, seen: Snapshot) -> Wait | None:
        """Say why the set should not be sent a call's frame now."""
        state = seen.state
        if call.is_ahead:
            # If this frame cannot go now, it waits until after the request for power.
            can_go = state.ready and state.power is not False and not self._got_silence
            return None if can_go else Wait.POWER
        if seen.changing:
            return Wait.POWER
        may_try = seen.trial not in (None, self._used_trial)
        if state.ready or (may_try and call.frame and call.frame.may_be_tried):
            return None
        if state.booting:
            return Wait.START if call.waited < seen.limit else None
        return Wait.SWITCH

    def _turn_for(self, first: Call, seen: Snapshot) -> Turn:
        """Give the turn to a call, or to the newest write that replaces it."""
        earlier = self.turn.replaced if self.turn else ()
        calls = [*earlier, first, *self._replacements(first, seen)]
        *replaced, call = calls
        is_trial = not seen.state.ready and (
            call.waited < seen.limit or not seen.state.booting
        )
        # A newer write may replace an overdue one. If it is not overdue itself, it goes
        # as a trial, even without a permit.
        trial = (seen.trial or inf) if is_trial else None
        return Turn(call, call.frame, tuple(replaced), trial)

    def _replacements(self, first: Call, seen: Snapshot) -> list[Call]:
        """Return the later writes to the same value, up to the first fence."""
        found: list[Call] = []
        slot = first.frame and first.frame.slot
        for other in self.calls if slot else ():
            if other is first or other.place < first.place or not other.is_waiting:
                continue
            if not (other.frame and other.frame.slot == slot):
                if not _are_independent(first, other):
                    break
            elif other.is_ahead != first.is_ahead or seen.is_held(other):
                break
            else:
                found.append(other)
        return found

    # What happens to a frame

    def begin(self, turn: Turn) -> None:
        """Note that a turn's frame is on the wire, or grant a turn that has none."""
        self.turn = turn
        self._used_trial = turn.trial or self._used_trial
        for call in (turn.call, *turn.replaced):
            if call.frame:
                call.status = Status.SENT
        if turn.frame and not turn.frame.command:
            self.turn = turn._replace(frame=None)
            self._reduce(lambda call: None if call is turn.call else _Verdict.KEEP)

    def reconsider(self, seen: Snapshot) -> None:
        """Take back a write that waits to be sent again, if a newer one replaces it."""
        if (turn := self.turn) and turn.frame and self._replacements(turn.call, seen):
            self.turn = None
            self._put_back((turn.call, *turn.replaced))

    def finish(self, outcome: Reply | LGError | None, seen: Snapshot) -> None:
        """Give out the outcome of the frame that was on the wire."""
        turn, self.turn = self.turn, None
        assert turn
        took = outcome is None or (isinstance(outcome, Reply) and outcome.ok)
        if took and turn.frame:
            self.note_written(turn.call.place, turn.frame)
        self._got_silence = isinstance(outcome, NoReplyError) and seen.is_silent
        hearing = {turn.call, *turn.replaced}
        if isinstance(outcome, PortError):
            self._reduce(lambda _: outcome)
        elif turn.trial and not took:
            # Silence or NG to a trial only means "not yet".
            self._put_back([call for call in hearing if call.waited < seen.limit])
        elif turn.call.keeps_turn and took and turn.frame and turn.frame.slot:
            self.turn = Turn(turn.call, None)
        elif turn.call.keeps_turn:
            # The value has not been written yet, and the call may have another way to
            # write it. So the writes that it replaced go on waiting.
            self.turn, hearing = Turn(turn.call, None, turn.replaced), {turn.call}
        hearing = {call for call in hearing if call.status is Status.SENT}
        self._reduce(lambda call: outcome if call in hearing else _Verdict.KEEP)

    def _put_back(self, calls: Collection[Call]) -> None:
        for call in calls:
            if call.status is Status.SENT:
                call.status = Status.QUEUED


def _are_independent(one: Call, other: Call) -> bool:
    """Whether two calls leave the set the same in either order."""
    if one.frame and other.frame and not (one.frame.fence or other.frame.fence):
        return True
    # The sound does not depend on the input or on any other setting. Keys and raw
    # commands name no setting, and may do anything.
    keys = {one.key, other.key}
    return keys.isdisjoint(("", POWER)) and len(keys.intersection(_SOUND)) == 1
