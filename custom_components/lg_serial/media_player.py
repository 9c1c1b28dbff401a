"""The set itself: power, volume, inputs and channels."""

import asyncio
from collections.abc import Collection
from contextlib import nullcontext
from functools import partial
from typing import Any, override

from homeassistant.components.media_player import (
    ATTR_MEDIA_EXTRA,
    BrowseMedia,
    MediaPlayerDeviceClass,
    MediaPlayerEntity,
    MediaPlayerEntityDescription,
    MediaPlayerEntityFeature as Feature,
    MediaPlayerState,
    MediaType,
    SearchMedia,
    SearchMediaQuery,
)
from homeassistant.core import Context, HomeAssistant
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN, PLAYER
from .coordinator import LGConfigEntry, LGCoordinator
from .entity import LGPowerEntity
from .options import INPUT, Catalogue, Sources
from .protocol import MUTE, POWER, SOURCE, START_DELAY, VOLUME, VOLUME_DOWN, VOLUME_UP

# The bus puts requests in order and merges them, so it must get each one at once.
PARALLEL_UPDATES = 0

ATTR_STARTING = "starting"

# How far the level dips to make a slider return, and for how many seconds.
_DIP = 0.0001
_DIP_TIME = 0.2

DESCRIPTION = MediaPlayerEntityDescription(
    key=PLAYER, device_class=MediaPlayerDeviceClass.TV
)

EVERY_SET = (
    Feature.TURN_ON | Feature.TURN_OFF | Feature.VOLUME_MUTE | Feature.SELECT_SOURCE
)
WITH_KEYS = Feature.VOLUME_STEP | Feature.PLAY | Feature.PAUSE | Feature.STOP
WITH_TUNER = Feature.PLAY_MEDIA | Feature.NEXT_TRACK | Feature.PREVIOUS_TRACK
WITH_SEARCH = Feature.PLAY_MEDIA | Feature.SEARCH_MEDIA


async def async_setup_entry(
    hass: HomeAssistant,
    entry: LGConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the set's media player."""
    async_add_entities([LGMediaPlayer(entry.runtime_data)])


def _invalid(key: str, **values: str) -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN, translation_key=key, translation_placeholders=values
    )


class LGMediaPlayer(LGPowerEntity, MediaPlayerEntity):
    """The main entity.

    Its features and source list never change with state, because HomeKit
    rebuilds the accessory when they do.
    """

    entity_description: MediaPlayerEntityDescription
    _unrecorded_attributes = frozenset({ATTR_STARTING})
    _dip = 0.0

    def __init__(self, coordinator: LGCoordinator) -> None:
        """Work out the features and the sources, once."""
        super().__init__(coordinator, DESCRIPTION)
        self._options = options = coordinator.options
        profile = self.display.profile
        self._sources = Sources(profile, options)
        self._catalogue = Catalogue(profile, options, self._sources.offered)
        self._soundbar = coordinator.has_soundbar
        self._attr_source_list = self._sources.listed
        self._attr_supported_features = EVERY_SET
        for features, offered in (
            (Feature.VOLUME_SET, self.display.offers(VOLUME) and not self._soundbar),
            (WITH_KEYS, profile.keys),
            (WITH_TUNER, profile.tuner),
            (Feature.BROWSE_MEDIA, profile.tuner and options.favourites),
            (WITH_SEARCH, options.voice_search),
        ):
            if offered:
                self._attr_supported_features |= features

    @property
    @override
    def keys(self) -> Collection[str]:
        """The settings that the entity shows, and one that power depends on."""
        return (POWER, SOURCE, VOLUME, MUTE, START_DELAY)

    @property
    @override
    def state(self) -> MediaPlayerState | None:
        """Return on or off. A set does not say whether it is playing."""
        if (is_on := self.coordinator.data.is_on) is None:
            return None
        return MediaPlayerState.ON if is_on else MediaPlayerState.OFF

    @property
    @override
    def volume_level(self) -> float | None:
        """Return the volume, unless the sound goes to a soundbar."""
        volume = self.coordinator.data.values.get(VOLUME)
        if volume is None or self._soundbar:
            return None
        return max(int(volume) / 100 - self._dip, 0.0)

    @property
    @override
    def is_volume_muted(self) -> bool | None:
        """Return whether the sound is muted."""
        muted = self.coordinator.data.values.get(MUTE)
        return None if muted is None or self._soundbar else bool(muted)

    @property
    @override
    def source(self) -> str | None:
        """Return the input."""
        source = self.coordinator.data.source
        return None if source is None else self._sources.shown(str(source))

    @property
    @override
    def media_title(self) -> str | None:
        """Return the input, because a set does not say what it is showing."""
        source = self.coordinator.data.source
        return None if source is None else self._sources.title(str(source))

    @property
    @override
    def extra_state_attributes(self) -> dict[str, bool] | None:
        """Say that the set is on, and does not take commands yet."""
        return {ATTR_STARTING: True} if self.coordinator.data.starting else None

    @override
    async def async_set_volume_level(self, volume: float) -> None:
        """Set the volume."""
        level, context, before = round(volume * 100), self._context, self.volume_level
        async with self.action(VOLUME):
            await self.display.write(VOLUME, level)
        if context and context.user_id and self.volume_level == before != level / 100:
            # A person has dragged a slider past the maximum volume, where the set was
            # already. The frontend moves a slider only when the level changes, so the
            # level dips for a moment, by so little that the percentage stays the same.
            # An automation has no slider, and might react to the dip without end.
            self._show_dip(_DIP, context)
            try:
                await asyncio.sleep(_DIP_TIME)
            finally:
                self._show_dip(0, context)

    def _show_dip(self, dip: float, context: Context) -> None:
        self._dip, self._context = dip, context
        self.async_write_ha_state()
        self._context = None

    @override
    async def async_mute_volume(self, mute: bool) -> None:
        """Mute or unmute."""
        async with self.action(MUTE), self.unless_off() if mute else nullcontext():
            if self._soundbar:
                await self.display.mute_by_key(mute)
            else:
                await self.display.write(MUTE, mute)

    @override
    async def async_select_source(self, source: str) -> None:
        """Change the input."""
        async with self.action(SOURCE):
            await self.display.select_source(self._source_named(source))

    def _source_named(self, typed: str) -> str:
        if not self.display.has_source(name := self._sources.find(typed)):
            sources = ", ".join(self._sources.offered)
            raise _invalid("unknown_source", source=typed, sources=sources)
        return name

    @override
    async def async_play_media(
        self, media_type: str, media_id: str, **kwargs: Any
    ) -> None:
        """Tune to a channel number or a favourite, or show an input that was found."""
        kind, tuner = media_type.strip().lower(), self.display.profile.tuner
        async with self.action(SOURCE):
            if kind == INPUT:
                play = partial(self.display.select_source, self._source_named(media_id))
            elif kind == MediaType.CHANNEL and tuner:
                channel, band = self._catalogue.channel(media_id)
                band = str(kwargs.get(ATTR_MEDIA_EXTRA, {}).get("tuner", band))
                # A channel that cannot exist must not start the set.
                tuner.encode(channel, band)
                play = partial(self.display.tune, channel, band)
            else:
                raise _invalid("unsupported_media_type", media_type=media_type)
            if self._options.voice_search and not await self.display.is_on_now():
                await self.set_power(True)
            await play()

    @override
    async def async_browse_media(
        self, media_content_type: str | None = None, media_content_id: str | None = None
    ) -> BrowseMedia:
        """List the favourite channels."""
        return self._catalogue.browse(self.coordinator.config_entry.title)

    @override
    async def async_search_media(self, query: SearchMediaQuery) -> SearchMedia:
        """Find favourites, inputs and channel numbers, the best match first."""
        return SearchMedia(result=self._catalogue.search(query.search_query))

    @override
    async def async_volume_up(self) -> None:
        """Press volume up."""
        await self._press(VOLUME_UP)

    @override
    async def async_volume_down(self) -> None:
        """Press volume down."""
        await self._press(VOLUME_DOWN)

    @override
    async def async_media_next_track(self) -> None:
        """Press channel up."""
        await self._press("channel_up")

    @override
    async def async_media_previous_track(self) -> None:
        """Press channel down."""
        await self._press("channel_down")

    @override
    async def async_media_play(self) -> None:
        """Press play."""
        await self._press("play")

    @override
    async def async_media_pause(self) -> None:
        """Press pause."""
        await self._press("pause", holds_in_standby=True)

    @override
    async def async_media_play_pause(self) -> None:
        """Press pause and play in turn. The default would only ever press play."""
        await (
            self.async_media_play() if self.display.paused else self.async_media_pause()
        )

    @override
    async def async_media_stop(self) -> None:
        """Press stop."""
        await self._press("stop", holds_in_standby=True)

    async def _press(self, key: str, *, holds_in_standby: bool = False) -> None:
        async with (
            self.action(),
            self.unless_off() if holds_in_standby else nullcontext(),
        ):
            await self.display.press_key(key)
