// The card's element: follows one set's state, and calls its actions.

import { release } from "./hold.js";
import { build, element, PARTS } from "./layout.js";
import { STYLE } from "./style.js";
import { DOMAIN, loadTexts, text, useTexts } from "./texts.js";

export { DOMAIN };

// Milliseconds for which the volume rocker shows a new level.
const LEVEL_SHOWN = 2500;
// Below this many pixels, the rockers go under the pad.
const NARROW = 270;

const players = (hass) =>
  Object.values(hass.entities).filter(
    (entity) =>
      entity.platform === DOMAIN && entity.entity_id.startsWith("media_player."),
  );

// The frontend also replaces HTMLElement as it starts, so the class is made after that.
export const makeCard = () =>
  class extends HTMLElement {
    #hass;
    #config = {};
    #entityId;
    // What the set has, and what that was fetched for.
    #set;
    #fetchedFor;
    #builtFor;
    #parts;
    #level;
    #levelTimer;
    #sizes = new ResizeObserver(([{ contentRect }]) =>
      this.toggleAttribute("narrow", contentRect.width < NARROW),
    );

    static getStubConfig(hass) {
      return { device: players(hass)[0]?.device_id };
    }

    static async getConfigForm() {
      await loadTexts(document.querySelector("home-assistant").hass);
      const device = { filter: { integration: DOMAIN } };
      const options = PARTS.map((value) => ({ value, label: text("card", value) }));
      const select = { options, multiple: true, mode: "list" };
      return {
        schema: [
          { name: "device", required: true, selector: { device } },
          { name: "hide", selector: { select } },
        ],
        computeLabel: ({ name }) => text("card", name === "device" ? "set" : name),
      };
    }

    constructor() {
      super();
      this.attachShadow({ mode: "open" });
    }

    setConfig(config) {
      this.#config = config;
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
      return { columns: 12, min_columns: 6, min_rows: 2 };
    }

    connectedCallback() {
      this.#sizes.observe(this);
    }

    disconnectedCallback() {
      this.#sizes.disconnect();
      release();
    }

    get #player() {
      return this.#hass.states[this.#entityId];
    }

    #update() {
      const [hass, { device, hide }] = [this.#hass, this.#config];
      if (!hass) return;
      useTexts(hass);
      if (hass.entities[this.#entityId]?.device_id !== device) {
        const player = players(hass).find((one) => one.device_id === device);
        this.#entityId = player?.entity_id;
      }
      // New options or a new model reload the set, which shows as a change of state.
      const changed = this.#player?.last_changed;
      const now = [
        this.#entityId,
        changed,
        hass.language,
        text("card", "inputs"),
        hide,
      ].join();
      if (now !== this.#fetchedFor) this.#fetch(now);
      this.#show();
    }

    async #fetch(now) {
      this.#fetchedFor = now;
      const request = { type: `${DOMAIN}/remote`, entity_id: this.#entityId };
      const [set] = await Promise.all([
        // While the set is not loaded, its keys stay as they were.
        this.#player && this.#hass.callWS(request).catch(() => undefined),
        loadTexts(this.#hass).catch(() => undefined),
      ]);
      if (now !== this.#fetchedFor) return;
      const nothing = { keys: [], favourites: [], inputs: [], rare_inputs: [] };
      this.#set = this.#player && (set ?? this.#set ?? nothing);
      const hidden = [this.#config.hide ?? []].flat();
      const layout = JSON.stringify([this.#set, hidden, text("card", "inputs")]);
      if (layout !== this.#builtFor) {
        this.#builtFor = layout;
        release();
        const warning = { "alert-type": "warning" };
        const [content, parts] = this.#set
          ? build(this.#set, hidden, this.#actions)
          : [element("ha-alert", warning, text("card", "missing"))];
        this.#parts = parts;
        this.shadowRoot.replaceChildren(element("style", {}, STYLE), content);
      }
      this.#show();
    }

    #show() {
      const [player, parts] = [this.#player, this.#parts];
      if (!player || !parts) return;
      const { source, starting, is_volume_muted: muted } = player.attributes;
      const volume = player.attributes.volume_level;
      const level = volume == null ? undefined : Math.round(volume * 100);
      const status = [
        starting ? text("card", "starting") : this.#hass.formatEntityState(player),
        source && this.#actions.nameOf(source),
        muted
          ? text("card", "muted")
          : level !== undefined && `${text("card", "volume")}\u00a0${level}`,
      ];
      for (const [part, words] of [
        [parts.name, player.attributes.friendly_name],
        [parts.status, status.filter(Boolean).join(" · ")],
      ]) {
        // A screen reader would say the same status again.
        if (part.textContent !== words) part.textContent = words;
      }
      this.#showLevel(level);
      const light = (button, lit) => button?.setAttribute("aria-pressed", Boolean(lit));
      light(parts.power, player.state === "on");
      light(parts.mute, muted);
      light(parts.screen, this.#hass.states[this.#set.screen]?.state === "off");
      for (const [name, button] of parts.inputs) light(button, name === source);

      const isGone = player.state === "unavailable";
      // A set whose state is only assumed may be on after all.
      const isOff = player.state === "off" && !player.attributes.assumed_state;
      for (const button of this.shadowRoot.querySelectorAll("button:not(.about)")) {
        button.disabled = isGone || (isOff && !button.classList.contains("wakes"));
      }
    }

    #showLevel(level) {
      const [caption, before] = [this.#parts.level, this.#level];
      this.#level = level;
      if (level === before || level === undefined || before === undefined) return;
      const say = (words, isLevel) => {
        caption.textContent = words;
        caption.classList.toggle("level", isLevel);
      };
      say(level, true);
      clearTimeout(this.#levelTimer);
      this.#levelTimer = setTimeout(() => say(text("card", "vol"), false), LEVEL_SHOWN);
    }

    #actions = {
      nameOf: (source) =>
        this.#hass.formatEntityAttributeValue(this.#player, "source", source),
      open: () => this.#fire("hass-more-info", { entityId: this.#entityId }),
      power: () => this.#act(this.#player.state === "on" ? "turn_off" : "turn_on"),
      press: (key) => this.#act("press_key", { key }, DOMAIN),
      mute: () => {
        const muted = this.#player.attributes.is_volume_muted;
        // A set does not know whether its soundbar is muted.
        return muted == null && this.#set.keys.includes("mute")
          ? this.#actions.press("mute")
          : this.#act("volume_mute", { is_volume_muted: !muted });
      },
      screen: () => {
        const isDark = this.#hass.states[this.#set.screen]?.state === "off";
        const action = isDark ? "turn_on" : "turn_off";
        return this.#act(action, {}, "switch", this.#set.screen);
      },
      select: async (source) =>
        (await this.#wake()) && this.#act("select_source", { source }),
      launch: async (key) => (await this.#wake()) && this.#actions.press(key),
      tune: async (name) => {
        const data = { media_content_type: "channel", media_content_id: name };
        return (await this.#wake()) && this.#act("play_media", data);
      },
    };

    #wake() {
      return this.#player.state === "on" || this.#act("turn_on");
    }

    #fire(type, detail) {
      this.dispatchEvent(
        new CustomEvent(type, { bubbles: true, composed: true, detail }),
      );
    }

    /** Call an action, and say if it worked. Home Assistant itself shows a failure. */
    #act(action, data = {}, domain = "media_player", entityId = this.#entityId) {
      this.#fire("haptic", "light");
      return this.#hass.callService(domain, action, data, { entity_id: entityId }).then(
        () => true,
        () => false,
      );
    }
  };
