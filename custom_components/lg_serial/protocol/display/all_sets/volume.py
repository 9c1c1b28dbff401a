"""Keeps a volume for all sets within the maximum of each set that it reaches."""

import asyncio
from dataclasses import dataclass
from typing import override

from ...bus import Kind
from ...codec import READ
from ...errors import LGError, NotSentError, Reason
from ...models.commands import POWER, VOLUME
from ..actions import NO_LIMIT, VolumeLimit
from ..actions.room import TICK
from ..parts import Parts
from ..power.steps import SLOW_START
from .room import GroupRoom, may_change_volume


@dataclass(eq=False)
class GroupLimit(VolumeLimit):
    """The group's own maximum, and those of the sets that are running."""

    _room: GroupRoom
    _all: list[Parts]

    @property
    @override
    def ceiling(self) -> int:
        running = (one for one in self._sets if one.store.state.is_on is not False)
        return min([self.most, *map(self._limit, running)])

    @override
    async def write(self, level: int) -> None:
        level = min(level, self.most)
        if all(self._limit(one) >= level for one in self._sets):
            await super().write(level)
            return
        # Which sets are running is known only when the frame's turn has come.
        async with self._sender.turn(self._writer.slot(VOLUME)) as is_wanted:
            if is_wanted:
                limited = await self._running_below(level)
                await super().write(min([level, *map(self._limit, limited)]))

    @override
    def _applies(self) -> bool:
        return super()._applies() or any(s.limit.most < NO_LIMIT for s in self._sets)

    @override
    async def _has_room_for_a_step(self) -> bool | None:
        now = asyncio.get_running_loop().time
        deadline = now() + SLOW_START
        limited = await self._running_below(NO_LIMIT)
        # Writing a level gives every set the same volume, so it takes the key's place
        # only if a maximum applies to a set whose volume cannot be read.
        is_blind = not self._sets and self.most < NO_LIMIT
        if is_blind or any(VOLUME in one.store.assumed for one in limited):
            return None
        # We wait only for the starts that are under way now, or one start after
        # another could keep us waiting. We note each set's lane (its queue on the
        # cable), because that is the part of a set which survives a reload.
        starts = {one.lane for one in limited if _is_changing(one)}

        def is_awaited(one: Parts) -> bool:
            if not one.is_open:
                return not one.is_gone
            # A set does not give its level while it starts, or while it is switching,
            # which is for a few seconds after a change of input, mode or screen.
            is_starting = one.lane in starts and _is_changing(one)
            return is_starting or one.store.state.switching

        def may_read() -> bool:
            return now() >= deadline or not any(map(is_awaited, limited))

        while self._sets:
            if may_read():
                try:
                    with self._room.reading(limited):
                        answers = [await self._has_room(one) for one in limited]
                        return all(answers)
                except LGError:
                    if may_read():
                        raise
            # Nothing wakes us when a time limit runs out, so we look every second.
            while not may_read():
                await self._room.until(may_read, TICK)
            # Other sets may have been started or reloaded meanwhile.
            limited = await self._running_below(NO_LIMIT)
        raise NotSentError(Reason.VOLUME_UNKNOWN)

    async def _has_room(self, one: Parts) -> bool:
        """Read a set's volume, and say whether volume up would keep to its maximum.

        The answer is yes for a set that is off or still starting, as we take it not to
        hear the key. The read waits only for a change of volume that has already begun.
        It does not queue behind the set's other calls, because those may be waiting for
        the group, which cannot go on until it has this answer.
        """
        order = one.room.order
        await self._room.until(
            lambda: not (order.turn and may_change_volume(order.turn.call)), SLOW_START
        )
        # A set that is running hears the key, even while it is told to turn on again.
        state = one.store.state
        if _is_changing(one) and (state.booting or not state.power):
            return True
        try:
            command = one.profile.settings[VOLUME].command
            await one.lane.ask(Kind.REPEATABLE, command, READ)
            has_room = one.limit.level < self._limit(one)
        except LGError:
            # The error stands if the set is running. A set that is switching is not
            # asked about its power, because its silence would make it seem off.
            if one.store.state.switching or (
                await one.power.is_on_now() and not _is_changing(one)
            ):
                raise
            has_room = True
        if not one.is_open:
            # Its entry is being reloaded, and a closed display hears no answers.
            raise NotSentError(Reason.CLOSED)
        return has_room

    @property
    def _sets(self) -> list[Parts]:
        return [one for one in self._all if one.writer.has(VOLUME)]

    def _limit(self, one: Parts) -> int:
        return min(self.most, one.limit.most)

    async def _running_below(self, level: int) -> list[Parts]:
        """Return the sets that may be running, and whose maximum is below a level."""

        async def may_be_on(one: Parts) -> bool:
            state = one.store.state
            if state.is_on is not False or POWER in state.assumed:
                return True
            # Its remote may have started it since the last poll.
            return await one.power.is_on_now()

        limited = [one for one in self._sets if self._limit(one) < level]
        return [one for one in limited if await may_be_on(one)]


def _is_changing(one: Parts) -> bool:
    """Whether a set that may be running is starting up, or is about to stop."""
    state, reader = one.store.state, one.reader
    # Some sets answer in standby, but are silent for a while as they start. If such a
    # set has just fallen silent, we take it that its remote has started it.
    is_waking = state.is_on is False and 0 < reader.silent_for < reader.longest_silence
    return one.power.changing or state.booting or is_waking
