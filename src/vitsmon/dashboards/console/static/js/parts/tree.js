// The stations as a tree of links, each with its state and headline readings.

import { h } from "../dom.js";
import { age, figure, plural, suffix, title } from "../format.js";
import { redraw } from "../shared.js";
import { faultState } from "./faults.js";
import { empty, stationLink } from "./panel.js";
import { badge, icon, stateClass, stateWord } from "./state.js";
import { nearScreen } from "./viewport.js";

/** A network larger than this starts with its healthy branches folded. */
const UNFOLDED_STATIONS = 60;
const MOST_LEVELS = 12;
const byName = new Intl.Collator(undefined, { numeric: true }).compare;
const unfolded = new Map();

/** Stations with `children`, `size` and `troubled` (it or one below it), parents before their children. */
export function grow({ stations, faults }) {
  const origins = new Map(faults.map((fault) => [fault.station, fault]));
  const affected = new Set(faults.flatMap((fault) => fault.affected));
  const nodes = new Map();
  for (const each of stations.toSorted((a, b) => byName(a.name, b.name))) {
    const fault = origins.get(each.name);
    const blamed = fault ? faultState(fault) : affected.has(each.name) && "affected";
    // An old or a mild alarm must not hide that the station has since gone silent or got worse.
    const outranked = each.status === "silent" || (fault && ["alarm", "no signal"].includes(each.status));
    const state = blamed && !outranked ? blamed : each.status;
    nodes.set(each.name, { ...each, fault, state, children: [], size: 1, troubled: state !== "ok" });
  }
  const ordered = [];
  for (const node of nodes.values()) {
    node.parent = nodes.get(node.upstream);
    (node.parent?.children ?? ordered).push(node);
  }
  for (const node of ordered) ordered.push(...node.children);
  for (const node of ordered.toReversed()) {
    if (!node.parent) continue;
    node.parent.size += node.size;
    node.parent.troubled ||= node.troubled;
  }
  return ordered;
}

function headline(node) {
  if (node.no_signal) return h("div.headline.why", { title: node.no_signal }, node.no_signal);
  const cell = ({ name, label, value, status }) => {
    const beyond = status === "caution" || status === "alarm";
    return h("span", { class: beyond && stateClass(status), title: `${title(name)}${beyond ? `: ${status}` : ""}` },
      h("small", beyond && [icon(status), " ", h("span.unseen", status)], `${label} `),
      value === null ? "–" : [figure(name, value), h("small", suffix(name))]);
  };
  return h("div.headline", { class: node.status === "silent" && "old" }, node.headline.map(cell));
}

function row(node, rails, open, foldable) {
  const toggle = () => {
    unfolded.set(node.name, !open);
    redraw();
  };
  const feeds = open && node.children.length > 0 && "feeds";
  const role = node.fault ? `at-fault at-${node.fault.place}` : node.state === "affected" ? "affected" : "";
  const label = `${open ? "Fold" : "Unfold"} the stations after ${node.name}`;
  return h("li", { key: node.name, class: `${role} ${stateClass(node.state)} ${node.parent ? "" : "root"}`, "aria-level": rails.length + 1, vars: { depth: rails.length } },
    h("div.branch",
      rails.map((passes, at) => h("span.rail", { class: `${passes ? "passes" : ""} ${at === rails.length - 1 ? "joins" : ""}` })),
      foldable
        ? h("button.node", { class: feeds, "aria-expanded": open, "aria-label": label, onclick: toggle }, icon(open ? "open" : "closed"))
        : h("span.node", { class: feeds }, icon("dot")),
      h("span.label", { key: "label" },
        stationLink(node.name),
        h("small", node.system?.toUpperCase()),
        node.parent && h("span", { class: rails.length === MOST_LEVELS ? "tag" : "unseen" }, `from ${node.upstream}`),
        node.silenced && h("small", badge("silenced")),
        !open && foldable && h("span.tag", `${plural(node.size - 1, "more station")}`))),
    h("div.verdict", badge(node.state, undefined, Boolean(node.fault))),
    headline(node),
    h("span.age", { title: "Age of the latest snapshot" }, node.last_seen && age(node.last_seen)));
}

/** Enough for the keyboard and the browser's own search to find a row that is far off the screen. */
function outline(node) {
  const label = h("span.label", { key: "label" }, stationLink(node.name), stateWord(node.state));
  return h("li", { key: node.name, vars: { depth: 0 } }, h("div.branch", label));
}

/** With `wanted`, only the stations that it passes are shown, and the links that lead to them. */
export function tree(ordered, wanted) {
  const kept = new Set();
  for (const node of wanted ? ordered.filter(wanted) : []) {
    for (let each = node; each && !kept.has(each); each = each.parent) kept.add(each);
  }
  const shown = (nodes) => (wanted ? nodes.filter((node) => kept.has(node)) : nodes);
  const rows = [];
  const waiting = shown(ordered.filter((node) => !node.parent)).reverse().map((node) => [node, []]);
  while (waiting.length) {
    const [node, rails] = waiting.pop();
    const children = shown(node.children);
    const usually = ordered.length <= UNFOLDED_STATIONS || !node.parent || children.some((each) => each.troubled);
    const open = children.length > 0 && (Boolean(wanted) || (unfolded.get(node.name) ?? usually));
    rows.push([node, rails, open, !wanted && children.length > 0]);
    for (const child of open ? children.toReversed() : []) {
      waiting.push([child, [...rails.slice(0, MOST_LEVELS - 1), child !== children.at(-1)]]);
    }
  }
  const near = nearScreen(".tree", rows.length);
  const drawn = rows.map((parts, index) => (near(index) ? row : outline)(...parts));
  return rows.length ? h("ul.tree", drawn) : empty("No station matches.");
}
