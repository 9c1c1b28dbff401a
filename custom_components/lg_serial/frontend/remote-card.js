// Registers the LG Serial remote card. Plain JavaScript, served as it is.

const TAG = "lg-serial-remote";

// Browsers cache modules, so each release serves the card's modules at a new address.
const version = new URL(import.meta.url).searchParams.get("v");
const loading = import(`./card-${version}/card.js`).catch(
  () => import("./card/card.js"),
);

// The frontend replaces the registry of elements as it starts, so wait for that.
customElements.whenDefined("home-assistant").then(async () => {
  const { DOMAIN, makeCard } = await loading;
  if (customElements.get(TAG)) return;
  customElements.define(TAG, makeCard());
  window.customCards ??= [];
  window.customCards.push({
    type: TAG,
    name: "LG Serial remote",
    description: "A remote control for an LG set, with its inputs and favourites.",
    preview: true,
    getEntitySuggestion: (hass, entityId) => {
      const { platform, device_id: device } = hass.entities[entityId] ?? {};
      const fits = platform === DOMAIN && /^(media_player|remote)\./.test(entityId);
      return fits ? { config: { type: `custom:${TAG}`, device } } : null;
    },
  });
});
