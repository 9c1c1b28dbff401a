// Builds the card's elements from what a set has. It calls no action itself.

import { holdByKeyboard, release, repeatWhileHeld } from "./hold.js";
import { text } from "./texts.js";

// The parts that the editor can leave out.
export const PARTS = ["pad", "playback", "apps", "inputs", "favourites"];

// The keys that repeat while held, and the shortest time between presses in ms.
const REPEATS = {
  volume_up: 150,
  volume_down: 150,
  channel_up: 600,
  channel_down: 600,
  up: 200,
  down: 200,
  left: 200,
  right: 200,
};
const ICONS = {
  up: "chevron-up",
  down: "chevron-down",
  left: "chevron-left",
  right: "chevron-right",
  back: "arrow-u-left-top",
  home: "home-outline",
  menu: "cog-outline",
  exit: "close",
  info: "information-outline",
  guide: "television-guide",
  volume_up: "plus",
  volume_down: "minus",
  channel_up: "chevron-up",
  channel_down: "chevron-down",
  rewind: "rewind",
  play: "play",
  pause: "pause",
  stop: "stop",
  fast_forward: "fast-forward",
  dash: "minus",
  previous_channel: "swap-horizontal",
  input: "import",
  subtitles: "subtitles-outline",
  text: "text-box-outline",
};
const PLAYBACK = ["rewind", "play", "pause", "stop", "fast_forward"];
const APPS = ["netflix", "prime_video", "disney_plus"];
const DIGITS = [..."123456789", "dash", "0", "previous_channel"];
const COLOURS = ["red", "green", "yellow", "blue"];
const ARROWS = {
  ArrowUp: "up",
  ArrowDown: "down",
  ArrowLeft: "left",
  ArrowRight: "right",
};

/** Make an element. Strings among its children stay text, whatever they hold. */
export function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, value);
  }
  made.append(...children.filter(Boolean));
  return made;
}

const icon = (name) => element("ha-icon", { icon: `mdi:${name}` });

/** Make a group of keys, or nothing if the set has none of them. */
const group = (name, ...children) =>
  children.some(Boolean) && element("div", { class: name }, ...children);

function folded(label, ...groups) {
  const summary = element("summary", {}, text("card", label), icon("chevron-down"));
  return groups.some(Boolean) && element("details", {}, summary, ...groups);
}

function titled(name, ...groups) {
  const label = text("card", name);
  const attributes = { role: "group", "aria-label": label };
  const heading = element("h3", {}, label);
  return groups.some(Boolean) && element("div", attributes, heading, ...groups);
}

/** Make a button. One that `wakes` the set works in standby too. */
function button(label, content, act, wakes = false) {
  const made = element("button", { "aria-label": label, title: label }, content);
  made.classList.toggle("wakes", wakes);
  made.addEventListener("pointerdown", release);
  if (!act) return made;
  made.addEventListener("click", async () => {
    release();
    made.setAttribute("aria-busy", true);
    await act();
    made.setAttribute("aria-busy", false);
  });
  return made;
}

function pad(key, press) {
  const ring = group("ring", ...Object.values(ARROWS).map(key));
  const made = ring && group("pad", ring, group("centre", key("ok")));
  if (!made) return undefined;
  made.addEventListener("keydown", (event) => {
    const name = ARROWS[event.key];
    if (!name) return;
    event.preventDefault();
    if (!event.repeat) holdByKeyboard(made, () => press(name), REPEATS[name]);
  });
  made.addEventListener("keyup", release);
  return made;
}

/** Return the card for a set, and those of its elements that show a state. */
export function build(set, hidden, actions) {
  function key(name) {
    if (!set.keys.includes(name)) return undefined;
    const [label, isColour] = [text("key", name), COLOURS.includes(name)];
    const content = name in ICONS ? icon(ICONS[name]) : !isColour && label;
    const press = () => actions.press(name);
    const made = button(label, content, !(name in REPEATS) && press);
    made.className = isColour ? `colour ${name}` : name;
    if (name in REPEATS) repeatWhileHeld(made, press, REPEATS[name]);
    return made;
  }
  const row = (name, keys) => group(name, ...keys.map(key));
  const chip = (label, act) => button(label, element("bdi", {}, label), act, true);
  const caption = (name) =>
    element("div", { class: "caption", "aria-hidden": true }, text("card", name));
  const rocker = (name, label) =>
    set.keys.includes(`${name}_up`) &&
    group(`rocker ${name}`, key(`${name}_up`), label, key(`${name}_down`));
  const unlessHidden = (part, made) => !hidden.includes(part) && made;

  const parts = {
    name: element("span", { class: "name" }),
    status: element("span", { class: "status", role: "status" }),
    power: button(text("key", "power"), icon("power"), actions.power, true),
    mute: button(text("key", "mute"), icon("volume-off"), actions.mute),
    screen: set.screen
      ? button(text("card", "screen_off"), icon("television-off"), actions.screen)
      : undefined,
    level: caption("vol"),
    inputs: new Map(),
  };
  const input = (source) => {
    parts.inputs.set(
      source,
      chip(actions.nameOf(source), () => actions.select(source)),
    );
    return parts.inputs.get(source);
  };
  const about = element("button", { class: "about" }, parts.name);
  about.addEventListener("click", actions.open);
  const apps = APPS.filter((name) => set.keys.includes(name)).map((name) =>
    chip(text("key", name), () => actions.launch(name)),
  );
  const favourites = set.favourites.map((name) => chip(name, () => actions.tune(name)));
  const navigation = ["back", "home", "menu", "guide", "info", "exit"];

  const remote = group(
    "remote",
    element("header", {}, parts.power, group("who", about, parts.status), parts.mute),
    group(
      "keys",
      unlessHidden("pad", row("row", navigation)),
      group(
        "middle",
        rocker("volume", parts.level),
        unlessHidden("pad", pad(key, actions.press)),
        rocker("channel", caption("ch")),
      ),
      unlessHidden("playback", row("row playback", PLAYBACK)),
    ),
    unlessHidden(
      "inputs",
      titled(
        "inputs",
        group("chips", ...set.inputs.map(input)),
        folded("more_inputs", group("chips", ...set.rare_inputs.map(input))),
      ),
    ),
    unlessHidden("apps", titled("apps", group("chips", ...apps))),
    unlessHidden("favourites", titled("favourites", group("chips", ...favourites))),
    group(
      "keys",
      group("row", ...["input", "subtitles", "text"].map(key), parts.screen),
      folded("more", row("digits", DIGITS), row("row colours", COLOURS)),
    ),
  );
  parts.louder = remote.querySelector(".volume_up");
  return [element("ha-card", {}, remote), parts];
}
