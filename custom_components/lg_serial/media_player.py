"""The set itself: power, volume, inputs and channels."""

from collections.abc import Collection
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
)
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from . import favourites
from .const import DOMAIN
from .coordinator import LGConfigEntry, LGCoordinator
from .entity import LGPowerEntity, translate_errors
from .protocol import MUTE, MUTE_KEY, POWER, SOURCE, VOLUME, VOLUME_DOWN, VOLUME_UP
from .sources import Sources

# The bus orders the requests, and can merge only those that it has been given.
PARALLEL_UPDATES = 0

DESCRIPTION = MediaPlayerEntityDescription(
    key="tv", device_class=MediaPlayerDeviceClass.TV
)

EVERY_SET = (
    Feature.TURN_ON
    | Feature.TURN_OFF
    | Feature.VOLUME_STEP
    | Feature.VOLUME_MUTE
    | Feature.SELECT_SOURCE
    | Feature.PLAY
    | Feature.PAUSE
    | Feature.STOP
)
WITH_TUNER = Feature.PLAY_MEDIA | Feature.NEXT_TRACK | Feature.PREVIOUS_TRACK


async def async_setup_entry(
    hass: HomeAssistant,
    entry: LGConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the set's media player."""
    async_add_entities([LGMediaPlayer(entry.runtime_data)])


class LGMediaPlayer(LGPowerEntity, MediaPlayerEntity):
    """The main entity.

    Its features and source list never change with state, because HomeKit
    rebuilds the accessory when they do.
    """

    entity_description: MediaPlayerEntityDescription

    def __init__(self, coordinator: LGCoordinator) -> None:
        """Settle the features and sources."""
        super().__init__(coordinator, DESCRIPTION)
        self._options = options = coordinator.options
        self._sources = Sources(self.display.profile, options)
        self._paused = False
        self._attr_source_list = self._sources.listed
        features = EVERY_SET if options.soundbar else EVERY_SET | Feature.VOLUME_SET
        if self.display.profile.tuner:
            features |= (
                WITH_TUNER | Feature.BROWSE_MEDIA if options.favourites else WITH_TUNER
            )
        self._attr_supported_features = features

    @property
    @override
    def keys(self) -> Collection[str]:
        """The settings that the entity shows."""
        return (POWER, SOURCE, VOLUME, MUTE)

    @property
    @override
    def state(self) -> MediaPlayerState | None:
        """Return on or off. A set does not say whether it is playing."""
        if (is_on := self.set_is_on) is None:
            return None
        return MediaPlayerState.ON if is_on else MediaPlayerState.OFF

    @property
    @override
    def volume_level(self) -> float | None:
        """Return the volume. A set does not know a soundbar's."""
        volume = self.coordinator.data.values.get(VOLUME)
        return None if volume is None or self._options.soundbar else int(volume) / 100

    @property
    @override
    def is_volume_muted(self) -> bool | None:
        """Return whether the sound is muted."""
        muted = self.coordinator.data.values.get(MUTE)
        return None if muted is None or self._options.soundbar else bool(muted)

    @property
    @override
    def source(self) -> str | None:
        """Return the input."""
        state = self.coordinator.data
        source = state.values.get(state.source_key)
        return None if source is None else self._sources.shown(str(source))

    @override
    @translate_errors
    async def async_set_volume_level(self, volume: float) -> None:
        """Set the volume."""
        await self.display.write(VOLUME, round(volume * 100))

    @override
    @translate_errors
    async def async_mute_volume(self, mute: bool) -> None:
        """Mute or unmute. A set passes only its keys to a soundbar, so that toggles."""
        if self._options.soundbar:
            await self._press(MUTE_KEY)
        else:
            await self.display.write(MUTE, mute)

    @override
    @translate_errors
    async def async_select_source(self, source: str) -> None:
        """Change the input."""
        if not self.display.has_source(name := self._sources.find(source)):
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key="unknown_source",
                translation_placeholders={
                    "source": source,
                    "sources": ", ".join(self._sources.listed),
                },
            )
        await self.display.select_source(name)

    @override
    @translate_errors
    async def async_play_media(
        self, media_type: str, media_id: str, **kwargs: Any
    ) -> None:
        """Tune to a channel number or a favourite."""
        if media_type.strip().lower() != MediaType.CHANNEL:
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key="unsupported_media_type",
                translation_placeholders={"media_type": media_type},
            )
        band = self._options.band(self.display.profile)
        if favourite := favourites.find(self._options.favourites, media_id):
            media_id, band = favourite["channel"], favourite.get("tuner", band)
        band = kwargs.get(ATTR_MEDIA_EXTRA, {}).get("tuner", band)
        await self.display.tune(media_id, str(band))

    @override
    async def async_browse_media(
        self, media_content_type: str | None = None, media_content_id: str | None = None
    ) -> BrowseMedia:
        """List the favourite channels."""
        return favourites.browse(
            self._options.favourites, self.coordinator.config_entry.title
        )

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
        self._paused = False

    @override
    async def async_media_pause(self) -> None:
        """Press pause."""
        await self._press("pause")
        self._paused = True

    @override
    async def async_media_play_pause(self) -> None:
        """Press pause and play in turn. The default would only ever press play."""
        await (self.async_media_play() if self._paused else self.async_media_pause())

    @override
    async def async_media_stop(self) -> None:
        """Press stop."""
        await self._press("stop")

    @translate_errors
    async def _press(self, key: str) -> None:
        await self.display.press([key])
