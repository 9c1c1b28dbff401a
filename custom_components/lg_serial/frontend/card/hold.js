// Makes a key repeat while it is held. A tap presses it once, and a swipe not at all.

// Milliseconds before a held key repeats.
const REPEAT_AFTER = 450;
// A phone that suspends the page never reports that the finger has lifted, so a hold
// also ends by itself after this many milliseconds.
const LONGEST_HOLD = 4000;
// Pixels that a finger may drift before it is swiping.
const DRIFT = 10;

const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));

// The one key that is down, on any card.
let held;

/** End the hold, if there is one. */
export function release() {
  held = undefined;
}

document.addEventListener("visibilitychange", release);

/** Each press waits for the one before, so that none arrives after the release. */
async function repeat(hold, press, every) {
  const until = Date.now() + LONGEST_HOLD;
  await sleep(REPEAT_AFTER);
  while (held === hold && !document.hidden && Date.now() < until) {
    hold.hasPressed = true;
    const [worked] = await Promise.all([press(), sleep(every)]);
    if (!worked) return;
  }
}

/** Press at once, and again and again while a key of the keyboard is down. */
export async function holdByKeyboard(button, press, every) {
  const hold = { button, hasPressed: true };
  held = hold;
  if (await press()) repeat(hold, press, every);
}

/** Have a button call `press` for a tap, and `every` so many ms while it is held. */
export function repeatWhileHeld(button, press, every) {
  const on = (types, listener) => {
    for (const type of types.split(" ")) button.addEventListener(type, listener);
  };
  const ours = () => (held?.button === button ? held : undefined);
  // A finger that goes down may be about to scroll, so nothing is pressed yet.
  on("pointerdown", (event) => {
    if (event.button !== 0 || button.disabled) return;
    held = { button, x: event.screenX, y: event.screenY };
    repeat(held, press, every);
  });
  on("pointermove", ({ screenX, screenY }) => {
    if (ours() && Math.hypot(screenX - held.x, screenY - held.y) > DRIFT) release();
  });
  on("pointerup", () => ours() && !held.hasPressed && press());
  on("keydown keyup", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    if (event.type === "keydown" && !event.repeat) holdByKeyboard(button, press, every);
  });
  on("pointerup pointercancel pointerleave keyup", () => ours() && release());
  on("blur", () => ours()?.hasPressed && release());
  // A screen reader's click comes with no pointer and no key.
  on("click", (event) => event.detail === 0 && press());
  on("contextmenu", (event) => event.preventDefault());
}
