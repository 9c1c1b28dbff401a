// The integration's translations, in the language that was last asked for.

export const DOMAIN = "lg_serial";

let localize = () => "";

export async function loadTexts(hass) {
  localize = await hass.loadBackendTranslation("selector", DOMAIN);
}

export const text = (kind, name) =>
  localize(`component.${DOMAIN}.selector.${kind}.options.${name}`) || name;
