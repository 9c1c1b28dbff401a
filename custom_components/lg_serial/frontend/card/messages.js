// Brings the message of one of our forms into view.
//
// When a form comes back with an error, Home Assistant's dialog stays scrolled to where
// it was. Below a long list of favourites, Submit would then seem to do nothing. A flow
// cannot ask the dialog to scroll, so this listens to the dialog's own event. If a later
// frontend renames that event, the forms still work, and only the scrolling is lost.

import { DOMAIN } from "./texts.js";

// Milliseconds after which to scroll. A form's fields appear one by one, and move it.
const DELAYS = [50, 400];

/** Return the first element that matches, looking through shadow roots too. */
function findDeep(root, selector) {
  for (const child of root.querySelectorAll("*")) {
    const found = child.matches(selector)
      ? child
      : child.shadowRoot && findDeep(child.shadowRoot, selector);
    if (found) return found;
  }
  return undefined;
}

function onFlowUpdate(event) {
  const [form] = event.composedPath();
  if (form.domain !== DOMAIN || event.detail?.step?.type !== "form") return;
  const dialog = form.getRootNode();
  const scroll = () => {
    const error = findDeep(dialog, 'ha-alert[alert-type="error"]');
    // A form with no error is a new one, and is read from its top.
    const target = error ?? dialog.querySelector("step-flow-form");
    target?.scrollIntoView({ block: error ? "center" : "start" });
  };
  for (const delay of DELAYS) setTimeout(scroll, delay);
}

window.addEventListener("flow-update", onFlowUpdate, { capture: true });
