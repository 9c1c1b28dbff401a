// The card's look. It avoids recent CSS, because wall tablets often have old browsers.

export const STYLE = `
  :host {
    display: block; height: 100%;
    --key: rgba(127, 127, 127, 0.14);
    --lit: rgba(var(--rgb-primary-color, 3, 169, 244), 0.22);
  }
  * { box-sizing: border-box; }
  ha-card { padding: 16px; height: 100%; overflow: hidden; overflow-y: auto; }
  .remote { display: grid; gap: 16px; grid-template-columns: minmax(0, 1fr); }
  .keys { display: grid; gap: 16px; width: 100%; max-width: 340px; margin: 0 auto; }
  /* These keys keep the order of a real remote, in right-to-left languages too. */
  .middle, .playback, .digits, .colours { direction: ltr; }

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
  .who { flex: 1; min-width: 0; position: relative; }
  header .about, header .about:enabled:hover, header .about:enabled:active {
    display: block; width: 100%; height: 20px; border-radius: 4px; background: none;
    place-items: normal; text-align: start; }
  /* A tap on the status opens the player too. */
  .about::after { content: ""; position: absolute; top: -6px; right: 0; bottom: -6px;
    left: 0; }
  .name, .status { display: block; }
  .name { overflow: hidden; font-size: 16px; font-weight: 500; line-height: 20px;
    text-overflow: ellipsis; white-space: nowrap; }
  /* Two lines fit beside the buttons, so no key moves under a finger. */
  .status { max-height: 28px; overflow: hidden; font-size: 13px; line-height: 14px; }
  .status, .caption, summary { color: var(--secondary-text-color); }

  .row { display: flex; flex-wrap: wrap; gap: 8px; }
  .row > * { flex: 1 1 32px; }
  .middle { display: flex; gap: 12px; align-items: center; justify-content: center; }
  .rocker { flex: none; width: 48px; display: grid; border-radius: 24px; background: var(--key); }
  .rocker button { height: 60px; background-color: transparent; }
  .caption { font-size: 11px; line-height: 24px; letter-spacing: 1px; text-align: center; }
  .caption.level { color: var(--primary-color); font-size: 18px; font-weight: 500;
    letter-spacing: 0; }
  .caption.limit { color: var(--primary-color); font-weight: 500; }
  .at-limit ha-icon { opacity: 0.3; }

  /* Four squares, turned by 45 degrees and cut round, are the pad's four wedges. */
  .pad { position: relative; flex: 1; max-width: 220px; overflow: hidden;
    overflow: clip; clip-path: circle(50%); }
  .pad::before { content: ""; display: block; padding-top: 100%; }
  .ring { display: grid; grid-template: "up right" 1fr "left down" 1fr / 1fr 1fr;
    gap: 2px; position: absolute; top: 0; width: 100%; height: 100%; transform: rotate(45deg); }
  .ring button { height: auto; border-radius: 0; }
  .ring ha-icon { transform: rotate(-45deg); --mdc-icon-size: 30px; }
  .ring :focus-visible { outline: 0; background-color: var(--lit); }
  .ring :focus-visible ha-icon { outline: 2px solid var(--primary-color);
    border-radius: 50%; }
  .up { grid-area: up; }
  .down { grid-area: down; }
  .left { grid-area: left; }
  .right { grid-area: right; }
  .centre { position: absolute; top: 30%; left: 30%; width: 40%; height: 40%;
    padding: 3px; border-radius: 50%;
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
  .chips + details { margin-top: 8px; font-size: 13px; }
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

  :host([narrow]) ha-card { padding: 8px; }
  :host([narrow]) header, :host([narrow]) .middle { flex-wrap: wrap; gap: 8px; }
  :host([narrow]) header > button { flex: 1; }
  :host([narrow]) .who, :host([narrow]) .pad { flex: 0 0 100%; order: -1; }
  :host([narrow]) .who { height: 48px; }
  :host([narrow]) .row > * { flex-basis: 40px; }
  :host([narrow]) .rocker { flex: 1; }
`;
