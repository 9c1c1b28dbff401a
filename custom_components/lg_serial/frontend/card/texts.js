// The integration's translations, in the language that was last asked for.

export const DOMAIN = "lg_serial";

let localize = () => "";

/** Take the frontend's texts. They grow when any card's request has been answered. */
export function useTexts(hass) {
  localize = hass.localize;
}

export async function loadTexts(hass) {
  await hass.loadBackendTranslation("selector", DOMAIN);
  useTexts(document.querySelector("home-assistant").hass);
}

export const text = (kind, name) =>
  localize(`component.${DOMAIN}.selector.${kind}.options.${name}`) || name;
