// The word and the shape of each state.

import { h } from "../dom.js";

const RING = "M8 1.8a6.2 6.2 0 1 0 0 12.4A6.2 6.2 0 0 0 8 1.8z";
const STATES = {
  alarm: ["Alarm", { solid: "M5.3 1.5h5.4l3.8 3.8v5.4l-3.8 3.8H5.3l-3.8-3.8V5.3z", inverse: "M8 4.4v4M8 11.4v.1" }],
  "no signal": ["No signal", { solid: "M2 2h12v12H2z", inverse: "M5.4 5.4l5.2 5.2M10.6 5.4l-5.2 5.2" }],
  silent: ["Silent", { line: `${RING}M3.8 12.2l8.4-8.4` }],
  caution: ["Caution", { solid: "M8 2l6.6 12H1.4z", inverse: "M8 6.4v3M8 12v.1" }],
  drift: ["Drifting", { line: "M1.5 12.5l4.5-5 3 2.5 5.5-6M10.5 4h4v4" }],
  affected: ["Affected", { line: "M3 2v5a3 3 0 0 0 3 3h7.5M10 6.5l3.5 3.5-3.5 3.5" }],
  silenced: ["Silenced", { line: "M5.5 3.5v9M10.5 3.5v9" }],
  unknown: ["No data yet", { line: "M3 8h.1M8 8h.1M13 8h.1" }],
  ok: ["OK", { line: "M2.5 8.5l3.7 3.7 7.3-8" }],
};
const SHAPES = {
  dot: { solid: "M8 6a2 2 0 1 0 0 4 2 2 0 0 0 0-4z" },
  open: { line: "M3.5 6l4.5 4.5L12.5 6" },
  closed: { line: "M6 3.5l4.5 4.5L6 12.5" },
  enlarge: { line: "M9.5 2.5h4v4M13.5 2.5L9 7M6.5 13.5h-4v-4M2.5 13.5L7 9" },
  contrast: { line: RING, solid: "M8 2a6 6 0 0 1 0 12z" },
};

export const WORST_FIRST = Object.keys(STATES);
export const stateClass = (state) => `is-${state.replace(" ", "-")}`;
export const stateWord = (state) => STATES[state]?.[0] ?? state;

// One description of each is kept, which the patcher then knows to be unchanged.
const icons = new Map();

export function icon(name) {
  if (!icons.has(name)) {
    const paths = Object.entries(SHAPES[name] ?? (STATES[name] ?? STATES.unknown)[1]);
    const drawn = paths.map(([kind, d]) => h("path", { class: kind, d }));
    icons.set(name, h("svg.icon", { viewBox: "0 0 16 16", "aria-hidden": true }, drawn));
  }
  return icons.get(name);
}

export function badge(state, text = stateWord(state), filled = false) {
  return h(filled ? "span.badge.filled" : "span.badge", { class: stateClass(state) }, icon(state), text);
}
