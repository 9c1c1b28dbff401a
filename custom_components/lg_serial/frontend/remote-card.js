// The LG Serial remote card. Plain JavaScript: this file is served as it is.

const DOMAIN = "lg_serial";
const TAG = "lg-serial-remote";

// Milliseconds before a held key repeats, and the least between repeats.
const REPEAT_AFTER = 450;
const REPEATS = {
  volume_up: 150,
  volume_down: 150,
  channel_up: 600,
  channel_down: 600,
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
};
const DIGITS = [..."123456789", "dash", "0", "previous_channel"];
const COLOURS = ["red", "green", "yellow", "blue"];
const ARROWS = {
  ArrowUp: "up",
  ArrowDown: "down",
  ArrowLeft: "left",
  ArrowRight: "right",
};

const STYLE = `
  :host {
    display: block;
    --key: color-mix(in srgb, var(--primary-text-color) 7%, transparent);
    --lit: color-mix(in srgb, var(--primary-color) 20%, transparent);
  }
  * { box-sizing: border-box; }
  ha-card { padding: 16px; height: 100%; }
  .remote { display: grid; gap: 16px; grid-template-columns: minmax(0, 1fr); }
  .keys { display: grid; gap: 16px; width: 100%; max-width: 340px; margin: 0 auto; }
  .keys:empty { display: none; }

  button, summary {
    font: inherit; color: var(--primary-text-color); cursor: pointer;
    user-select: none; -webkit-user-select: none; -webkit-touch-callout: none;
    -webkit-tap-highlight-color: transparent; touch-action: manipulation;
  }
  button {
    display: grid; place-items: center; min-width: 0; height: 48px; padding: 0;
    border: 0; border-radius: 24px; background: var(--key);
    transition: background-color 120ms;
  }
  ha-icon { display: flex; pointer-events: none; }
  @media (hover: hover) {
    button:enabled:hover { background-image: linear-gradient(var(--key), var(--key)); }
  }
  button:enabled:active, button[aria-pressed="true"] { background-color: var(--lit); }
  button[aria-pressed="true"] ha-icon { color: var(--primary-color); }
  /* An action waits while the set starts, which can take half a minute. */
  button[aria-busy="true"] { animation: wait 700ms 500ms infinite alternate; }
  @keyframes wait { to { background-color: var(--lit); } }
  button:disabled { opacity: 0.4; cursor: default; }
  :focus-visible { outline: 2px solid var(--primary-color); outline-offset: -2px; }
  @media (forced-colors: active) { button { border: 1px solid; } }

  header { display: flex; align-items: center; gap: 12px; }
  header button { flex: none; width: 48px; }
  .about { flex: 1; min-width: 0; }
  .name { overflow: hidden; font-size: 16px; font-weight: 500; line-height: 20px;
    text-overflow: ellipsis; white-space: nowrap; }
  /* Two lines fit beside the buttons, so no key moves under a finger. */
  .status { max-height: 28px; overflow: hidden; font-size: 13px; line-height: 14px; }
  .status, .caption, summary { color: var(--secondary-text-color); }

  .row { display: flex; gap: 8px; }
  .row > * { flex: 1; }
  .middle {
    display: grid; grid-template-columns: 48px minmax(0, 1fr) 48px;
    gap: 12px; align-items: center;
  }
  .rocker { display: grid; border-radius: 24px; background: var(--key); }
  .rocker button { height: 60px; background-color: transparent; touch-action: none; }
  .caption { padding: 4px 0; font-size: 11px; letter-spacing: 1px; text-align: center; }

  /* Four squares, turned by 45 degrees and cut round, are the pad's four wedges. */
  .pad { position: relative; width: 100%; aspect-ratio: 1; overflow: clip;
    clip-path: circle(50%); }
  .ring { display: grid; grid-template: "up right" 1fr "left down" 1fr / 1fr 1fr;
    gap: 2px; height: 100%; transform: rotate(45deg); }
  .ring button { height: auto; border-radius: 0; }
  .ring ha-icon { transform: rotate(-45deg); --mdc-icon-size: 30px; }
  .ring :focus-visible { outline: 0; background-color: var(--lit); }
  .ring :focus-visible ha-icon { outline: 2px solid var(--primary-color);
    border-radius: 50%; }
  .up { grid-area: up; }
  .down { grid-area: down; }
  .left { grid-area: left; }
  .right { grid-area: right; }
  .centre { position: absolute; inset: 30%; padding: 3px; border-radius: 50%;
    background: var(--ha-card-background, var(--card-background-color)); }
  .ok { width: 100%; height: 100%; border-radius: 50%; font-weight: 500; }

  .chips { display: flex; flex-wrap: wrap; gap: 6px; max-height: 296px;
    overflow-y: auto; }
  .chips button { display: block; flex: 1 1 auto; max-width: 100%; height: 40px;
    padding: 0 14px; overflow: hidden; border-radius: 12px; text-overflow: ellipsis;
    white-space: nowrap; }
  .chips::after { content: ""; flex: 99; margin-inline-start: -6px; }
  h3 { margin: 0 0 6px; color: var(--secondary-text-color); font-size: 12px;
    font-weight: 500; }

  summary { display: flex; align-items: center; justify-content: center; gap: 4px;
    height: 40px; margin: -8px 0; border-radius: 20px; list-style: none; }
  summary::-webkit-details-marker { display: none; }
  [open] summary { margin-bottom: 8px; }
  [open] summary ha-icon { transform: rotate(180deg); }
  .digits { display: grid; grid-template-columns: repeat(3, 1fr); gap: 8px;
    margin-bottom: 8px; font-size: 18px; }
  .colour::after { content: ""; width: 45%; height: 10px; border-radius: 5px;
    background: var(--colour); }
  .red { --colour: var(--red-color, #f44336); }
  .green { --colour: var(--green-color, #4caf50); }
  .yellow { --colour: var(--amber-color, #ffc107); }
  .blue { --colour: var(--blue-color, #2196f3); }
`;

/** Make an element. Strings among its children stay text, whatever they hold. */
function element(tag, attributes, ...children) {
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

const players = (hass) =>
  Object.values(hass.entities).filter(
    (entity) =>
      entity.platform === DOMAIN && entity.entity_id.startsWith("media_player."),
  );

// The integration's translations, in the language that was last asked for.
const texts = { language: undefined, loading: undefined, resources: {} };

function loadTexts(hass) {
  if (texts.language !== hass.language) {
    texts.language = hass.language;
    texts.loading = hass
      .callWS({
        type: "frontend/get_translations",
        language: hass.language,
        category: "selector",
        integration: [DOMAIN],
      })
      .then(
        ({ resources }) => Object.assign(texts, { resources }),
        () => Object.assign(texts, { language: undefined }),
      );
  }
  return texts.loading;
}

const text = (kind, name) =>
  texts.resources[`component.${DOMAIN}.selector.${kind}.options.${name}`] ?? name;

class RemoteCard extends HTMLElement {
  #hass;
  #device;
  #entityId;
  // The set's keys and favourites, and what they were fetched for.
  #set = { keys: [], favourites: [] };
  #fetchedFor;
  #builtFor;
  #parts;
  #held;

  static getStubConfig(hass) {
    return { device: players(hass)[0]?.device_id };
  }

  static getConfigForm() {
    const selector = { device: { filter: { integration: DOMAIN } } };
    return {
      schema: [{ name: "device", required: true, selector }],
      computeLabel: () => text("card", "set"),
    };
  }

  constructor() {
    super();
    this.attachShadow({ mode: "open" });
  }

  setConfig(config) {
    this.#device = config.device;
    this.#update();
  }

  set hass(hass) {
    this.#hass = hass;
    this.#update();
  }

  getCardSize() {
    return 10;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 9 };
  }

  disconnectedCallback() {
    this.#held = undefined;
  }

  get #player() {
    return this.#hass.states[this.#entityId];
  }

  #update() {
    const hass = this.#hass;
    if (!hass) return;
    if (hass.entities[this.#entityId]?.device_id !== this.#device) {
      const player = players(hass).find((one) => one.device_id === this.#device);
      this.#entityId = player?.entity_id;
    }
    // New options or a new model reload the set, which shows as a change of state.
    const now = [this.#entityId, this.#player?.last_changed, hass.language].join();
    if (now !== this.#fetchedFor) this.#fetch(now);
    if (this.#parts) this.#show();
  }

  async #fetch(now) {
    this.#fetchedFor = now;
    const request = { type: `${DOMAIN}/remote`, entity_id: this.#entityId };
    const [set] = await Promise.all([
      // While the set is not loaded, its keys stay as they were.
      this.#player && this.#hass.callWS(request).catch(() => undefined),
      loadTexts(this.#hass),
    ]);
    if (now !== this.#fetchedFor) return;
    this.#set = set ?? this.#set;
    const sources = this.#player && (this.#player.attributes.source_list ?? []);
    const layout = JSON.stringify([this.#set, sources, texts.language]);
    if (layout !== this.#builtFor) {
      this.#builtFor = layout;
      this.#held = undefined;
      const content = sources ? this.#build(sources) : this.#buildNotice();
      this.shadowRoot.replaceChildren(element("style", {}, STYLE), content);
    }
    if (this.#parts) this.#show();
  }

  #buildNotice() {
    this.#parts = undefined;
    return element("ha-alert", { "alert-type": "warning" }, text("card", "missing"));
  }

  #build(sources) {
    const keys = (...names) => names.map((name) => this.#key(name));
    const parts = {
      name: element("div", { class: "name" }),
      status: element("div", { class: "status", role: "status" }),
      power: this.#button(text("key", "power"), icon("power"), () => this.#power()),
      mute: this.#button(text("key", "mute"), icon("volume-off"), () => this.#mute()),
      inputs: sources.map((source) =>
        this.#button(source, source, () => this.#act("select_source", { source })),
      ),
    };
    this.#parts = parts;
    const favourites = this.#set.favourites.map((name) =>
      this.#button(name, name, () =>
        this.#act("play_media", {
          media_content_type: "channel",
          media_content_id: name,
        }),
      ),
    );
    const about = group("about", parts.name, parts.status);
    return element(
      "ha-card",
      {},
      group(
        "remote",
        element("header", {}, parts.power, about, parts.mute),
        group(
          "keys",
          group("row", ...keys("back", "home", "menu", "guide", "info", "exit")),
          group(
            "middle",
            this.#rocker("vol", "volume"),
            this.#pad(),
            this.#rocker("ch", "channel"),
          ),
          group("row", ...keys("rewind", "play", "pause", "stop", "fast_forward")),
          this.#more(
            group("digits", ...keys(...DIGITS)),
            group("row", ...keys(...COLOURS)),
          ),
        ),
        this.#chips("inputs", parts.inputs),
        this.#chips("favourites", favourites),
      ),
    );
  }

  #button(label, content, act) {
    const button = element("button", { "aria-label": label, title: label }, content);
    button.addEventListener("click", async (event) => {
      button.ariaBusy = true;
      await act(event);
      button.ariaBusy = false;
    });
    return button;
  }

  #key(name) {
    if (!this.#set.keys.includes(name)) return undefined;
    const label = text("key", name);
    const isColour = COLOURS.includes(name);
    const content = name in ICONS ? icon(ICONS[name]) : !isColour && label;
    const repeats = name in REPEATS;
    // A rocker acts as it goes down. A screen reader's click has no such moment.
    const act = (event) => (!repeats || event.detail === 0) && this.#press(name);
    const button = this.#button(label, content, act);
    button.className = isColour ? `colour ${name}` : name;
    if (repeats) this.#repeatWhileHeld(button, name);
    return button;
  }

  #repeatWhileHeld(button, name) {
    const on = (types, listener) => {
      for (const type of types.split(" ")) button.addEventListener(type, listener);
    };
    on("pointerdown", (event) => event.button === 0 && this.#hold(name, button));
    on("keydown keyup", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      if (event.type === "keydown" && !event.repeat) this.#hold(name, button);
    });
    on("pointerup pointercancel pointerleave keyup blur", () => {
      if (this.#held?.button === button) this.#held = undefined;
    });
    on("contextmenu", (event) => event.preventDefault());
  }

  /** Each press waits for the one before, so that none is left to come on release. */
  async #hold(name, button) {
    const hold = { button };
    this.#held = hold;
    let pause = Math.max(REPEAT_AFTER, REPEATS[name]);
    do {
      const paused = new Promise((resolve) => setTimeout(resolve, pause));
      if (!(await this.#press(name))) return;
      await paused;
      pause = REPEATS[name];
    } while (this.#held === hold && !document.hidden);
  }

  #rocker(caption, name) {
    const [up, down] = [this.#key(`${name}_up`), this.#key(`${name}_down`)];
    const attributes = { class: "caption", "aria-hidden": true };
    const label = element("div", attributes, text("card", caption));
    return up && group("rocker", up, label, down);
  }

  #pad() {
    const ring = group("ring", ...Object.values(ARROWS).map((key) => this.#key(key)));
    if (!ring) return undefined;
    const pad = group("pad", ring, group("centre", this.#key("ok")));
    pad.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS)) return;
      event.preventDefault();
      if (!event.repeat) this.#press(ARROWS[event.key]);
    });
    return pad;
  }

  #more(...groups) {
    const summary = element("summary", {}, text("card", "more"), icon("chevron-down"));
    return groups.some(Boolean) && element("details", {}, summary, ...groups);
  }

  #chips(name, buttons) {
    const label = text("card", name);
    const attributes = { role: "group", "aria-label": label };
    const chips = group("chips", ...buttons);
    return chips && element("div", attributes, element("h3", {}, label), chips);
  }

  #show() {
    const [player, parts] = [this.#player, this.#parts];
    if (!player) return;
    const { source, volume_level: level, is_volume_muted: muted } = player.attributes;
    const volume = muted
      ? text("card", "muted")
      : level != null && `${text("card", "volume")}\u00a0${Math.round(level * 100)}`;
    const status = [this.#hass.formatEntityState(player), source, volume];
    for (const [part, words] of [
      [parts.name, player.attributes.friendly_name],
      [parts.status, status.filter(Boolean).join(" · ")],
    ]) {
      // A screen reader would say the same status again.
      if (part.textContent !== words) part.textContent = words;
    }
    parts.power.ariaPressed = player.state === "on";
    parts.mute.ariaPressed = Boolean(muted);
    for (const input of parts.inputs) input.ariaPressed = input.textContent === source;
    const isGone = player.state === "unavailable";
    if (isGone) this.#held = undefined;
    if (parts.power.disabled !== isGone) {
      for (const button of this.shadowRoot.querySelectorAll("button")) {
        button.disabled = isGone;
      }
    }
  }

  #power() {
    return this.#act(this.#player.state === "on" ? "turn_off" : "turn_on");
  }

  #mute() {
    const muted = this.#player.attributes.is_volume_muted;
    // A set does not know whether its soundbar is muted.
    if (muted == null && this.#set.keys.includes("mute")) return this.#press("mute");
    return this.#act("volume_mute", { is_volume_muted: !muted });
  }

  #press(key) {
    return this.#act("press_key", { key }, DOMAIN);
  }

  /** Call an action, and say if it worked. Home Assistant itself shows a failure. */
  #act(action, data = {}, domain = "media_player") {
    const haptic = { bubbles: true, composed: true, detail: "light" };
    this.dispatchEvent(new CustomEvent("haptic", haptic));
    return this.#hass
      .callService(domain, action, data, { entity_id: this.#entityId })
      .then(
        () => true,
        () => false,
      );
  }
}

// The frontend replaces the registry of elements as it starts, so wait for that.
customElements.whenDefined("home-assistant").then(() => {
  if (customElements.get(TAG)) return;
  customElements.define(TAG, RemoteCard);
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
