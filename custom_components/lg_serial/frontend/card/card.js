// The card's element: follows one set's state, and calls its actions.

import "./messages.js";
import { release } from "./hold.js";
import { build, element, PARTS } from "./layout.js";
import { STYLE } from "./style.js";
import { DOMAIN, errorText, loadTexts, text, useTexts } from "./texts.js";

export { DOMAIN };

// Milliseconds for which the volume rocker shows a new level.
const LEVEL_SHOWN = 2500;
// Milliseconds for which an error is shown.
const ERROR_SHOWN = 10000;
// Below this many pixels, the rockers go under the pad.
const NARROW = 270;

const players = (hass) =>
  Object.values(hass.entities).filter(
    (entity) =>
      entity.platform === DOMAIN && entity.entity_id.startsWith("media_player."),
  );

/** Show phrases, each in its own direction. In Hebrew, "Disney+" would be "+Disney". */
function say(part, phrases) {
  // A screen reader would read an unchanged text out again.
  if (part.textContent === phrases.join(" · ")) return;
  const nodes = phrases.flatMap((phrase) => [" · ", element("bdi", {}, `${phrase}`)]);
  part.replaceChildren(...nodes.slice(1));
}

// The frontend also replaces HTMLElement as it starts, so the class is made after that.
export const makeCard = () =>
  class extends HTMLElement {
    #hass;
    #config = {};
    #entityId;
    // The keys, inputs and favourites that the set has, and the state that they were
    // fetched in.
    #set;
    #fetchedFor;
    #builtFor;
    #parts;
    #level;
    #levelTimer;
    // How often Off has been tapped. An Off overrules the taps that still wait.
    #offs = 0;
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
      const isDark = this.#hass.states[this.#set.screen]?.state === "off";
      const isLoudest = level >= this.#set.max_volume;
      const loudness = `${text("card", "volume")}\u00a0${level}`;
      const status = [
        starting ? text("card", "starting") : this.#hass.formatEntityState(player),
        isDark && player.state === "on" && text("card", "screen_is_off"),
        source && this.#actions.nameOf(source),
        muted ? text("card", "muted") : level !== undefined && loudness,
      ];
      say(parts.name, [player.attributes.friendly_name]);
      say(parts.status, status.filter(Boolean));
      this.#showLevel(level, isLoudest);
      const light = (button, lit) => button?.setAttribute("aria-pressed", Boolean(lit));
      light(parts.power, player.state === "on");
      light(parts.mute, muted);
      light(parts.screen, isDark);
      for (const [name, button] of parts.inputs) light(button, name === source);

      const isGone = player.state === "unavailable";
      // A set that is only assumed to be off may be on, so its keys stay usable.
      const isOff = player.state === "off" && !player.attributes.assumed_state;
      for (const button of this.shadowRoot.querySelectorAll("button:not(.about)")) {
        button.disabled = isGone || (isOff && !button.classList.contains("wakes"));
      }
    }

    #showLevel(level, isLoudest) {
      const [{ level: caption, louder }, before] = [this.#parts, this.#level];
      this.#level = level;
      // The key stays usable, as the set's own remote may just have lowered the level.
      louder?.classList.toggle("at-limit", isLoudest);
      louder?.setAttribute(
        "aria-description",
        isLoudest ? text("card", "loudest") : "",
      );
      if (level !== before && level !== undefined && before !== undefined) {
        clearTimeout(this.#levelTimer);
        this.#levelTimer = setTimeout(() => {
          this.#levelTimer = undefined;
          this.#show();
        }, LEVEL_SHOWN);
      }
      const isNew = this.#levelTimer !== undefined && level !== undefined && !isLoudest;
      say(caption, [isNew ? level : text("card", isLoudest ? "max" : "vol")]);
      caption.classList.toggle("level", isNew);
      caption.classList.toggle("limit", isLoudest);
    }

    #actions = {
      nameOf: (source) =>
        this.#hass.formatEntityAttributeValue(this.#player, "source", source),
      open: () => this.#fire("hass-more-info", { entityId: this.#entityId }),
      power: () => {
        if (this.#player.state !== "on") return this.#act("turn_on");
        this.#offs += 1;
        return this.#act("turn_off");
      },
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

    /** Call an action. Return whether it worked, and no Off has overruled it since. */
    async #act(action, data = {}, domain = "media_player", entityId = this.#entityId) {
      const [offs, target] = [this.#offs, { entity_id: entityId }];
      this.#fire("haptic", "light");
      try {
        // The last argument keeps Home Assistant from showing every error itself.
        await this.#hass.callService(domain, action, data, target, false);
        return offs === this.#offs;
      } catch (error) {
        // Whoever turns a set off does not need to hear that an earlier tap was dropped.
        const isOverruled = offs !== this.#offs && action !== "turn_off";
        if (!isOverruled && error.translation_key !== "turned_off") this.#report(error);
        return false;
      }
    }

    async #report(error) {
      const message = await errorText(this.#hass, error);
      // The card may have left the page by now, and its own event would reach nobody.
      const detail = { message, duration: ERROR_SHOWN };
      const app = document.querySelector("home-assistant");
      app.dispatchEvent(new CustomEvent("hass-notification", { detail }));
      this.#fire("haptic", "failure");
    }
  };
