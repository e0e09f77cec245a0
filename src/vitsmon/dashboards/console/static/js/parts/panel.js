// Small building blocks that the pages share.

import { query } from "../api.js";
import { h } from "../dom.js";

export const COLLECTOR = "(collector)";

export const empty = (text) => h("p.empty", text);
export const panel = (heading, tools, ...content) =>
  h("section.panel", { key: heading }, h("header", h("h2", heading), tools), content);
export const field = (label, control) => h("label.field", h("span", label), control);

export function table(selector, headings, rows) {
  const heading = (each) => (Array.isArray(each) ? h(`th.${each[1]}`, each[0]) : h("th", each));
  return h("div.scrolls", h(selector, h("thead", h("tr", headings.map(heading))), h("tbody", rows)));
}

export function stationAddress(name, tab, values) {
  return `#/station/${encodeURIComponent(name)}${tab ? `/${tab}` : ""}${query(values)}`;
}

export function stationLink(name) {
  return name === COLLECTOR ? h("b", "Collector") : h("a.name", { href: stationAddress(name) }, name);
}

/** Changes the address to match what is shown, without starting the page over. */
export const rememberAddress = (address) => history.replaceState(null, "", address);
