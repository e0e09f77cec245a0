// The whole network: what is at fault, the tree, and the open alarms.

import { get } from "../api.js";
import { h } from "../dom.js";
import { plural } from "../format.js";
import { alarmList } from "../parts/alarm-list.js";
import { faultCards } from "../parts/faults.js";
import { empty, panel } from "../parts/panel.js";
import { WORST_FIRST, badge, stateWord } from "../parts/state.js";
import { grow, tree } from "../parts/tree.js";
import { redraw } from "../shared.js";

const TALLY_WORDS = { ok: "OK", alarm: "in alarm", caution: "in caution", "no signal": "without signal", unknown: "without data" };

// These outlive a visit to a station, so that going back finds the page as it was left.
const filter = { text: "", troubleOnly: false };

function setFilter(change) {
  Object.assign(filter, change);
  redraw();
}

function tally(nodes) {
  const counts = WORST_FIRST.map((state) => [state, nodes.filter((node) => node.state === state).length]);
  const word = (state) => TALLY_WORDS[state] ?? stateWord(state).toLowerCase();
  return h("div.row.tally", h("h1", plural(nodes.length, "station")),
    counts.filter(([, count]) => count).map(([state, count]) => badge(state, `${count} ${word(state)}`)));
}

function stations(nodes) {
  const text = filter.text.trim().toLowerCase();
  const named = (node) => [node.name, node.system ?? "", ...node.groups].some((each) => each.toLowerCase().includes(text));
  const wanted = (text || filter.troubleOnly) && ((node) => named(node) && !(filter.troubleOnly && node.state === "ok"));
  const tools = [
    h("label.end", h("input", { type: "checkbox", checked: filter.troubleOnly, onchange: (event) => setFilter({ troubleOnly: event.target.checked }) }), "Trouble only"),
    h("input", { type: "search", placeholder: "Search  ( / )", "aria-label": "Search stations", value: filter.text, oninput: (event) => setFilter({ text: event.target.value }) }),
  ];
  return panel("Chain", tools, nodes.length ? tree(nodes, wanted) : empty("No station yet. Add one with “vitsmon enrol”, then start its probe."));
}

export function networkPage() {
  let data, nodes;
  return {
    section: "",
    title: "Network",
    async load() {
      const answer = await get("network");
      return () => ([data, nodes] = [answer, grow(answer)]);
    },
    view() {
      const allWell = nodes.length > 0 && nodes.every((node) => node.state === "ok");
      const rest = data.open_alarms - data.alarms.length;
      return [
        tally(nodes),
        h("div.stack", { hidden: !data.faults.length && !allWell },
          data.faults.length ? faultCards(data.faults) : h("p.notice.is-ok", badge("ok", "No faults."), " Every station is reporting, and no alarm is open.")),
        h("div.overview",
          stations(nodes),
          panel("Open alarms", h("small.end", "worst first"),
            data.alarms.length ? alarmList(data.alarms) : empty("None."),
            rest > 0 && h("footer", h("a", { href: "#/alarms" }, rest === data.consequent_alarms ? `${rest} more downstream, caused by these` : plural(rest, "more alarm"))))),
      ];
    },
  };
}
