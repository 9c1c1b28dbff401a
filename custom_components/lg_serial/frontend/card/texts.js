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

/** Return the message of a failed action, in the user's language if there is one. */
export async function errorText(hass, error) {
  const { translation_domain: domain, translation_key: key } = error;
  const plain = error.message ?? error.error?.message;
  if (!domain) return plain || hass.localize("ui.notification_toast.connection_lost");
  const translate = await hass.loadBackendTranslation("exceptions", domain);
  const path = `component.${domain}.exceptions.${key}.message`;
  return translate(path, error.translation_placeholders) || plain;
}
