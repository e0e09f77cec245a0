// One station: what it is and how it stands, above a tab of readings, instruments, history or alarms.

import { get, stationPath } from "../api.js";
import { h } from "../dom.js";
import { age, moment } from "../format.js";
import * as actions from "../parts/actions.js";
import { alarmHistory } from "../parts/alarm-history.js";
import { stationAddress, stationLink } from "../parts/panel.js";
import { badge, stateClass } from "../parts/state.js";
import { isOperator } from "../shared.js";
import { historyTab } from "./history.js";
import { instrumentsTab } from "./instruments.js";
import { readingsTab } from "./readings.js";

const TABS = new Map([
  ["", ["Readings", readingsTab]],
  ["instruments", ["Instruments", instrumentsTab]],
  ["history", ["History", historyTab]],
  ["alarms", ["Alarms", alarmHistory]],
]);
const MOST_NAMES = 6;

function heading(station) {
  const { name, alarms, readings } = station;
  const onlyDrift = alarms.length > 0 && alarms.every((each) => each.kind === "drift") && readings.every((each) => each.status !== "caution");
  const status = station.status === "caution" && onlyDrift ? "drift" : station.status;
  const button = (label, action) => h("button", { key: action.name, onclick: () => action(name) }, label);
  return h("div.row",
    h("h1", h("bdi", name)),
    badge(status, undefined, status !== "ok" && status !== "unknown"),
    h("div.choices.end",
      isOperator() && [
        station.silence ? button("End silence", actions.endSilence) : button("Silence", actions.silence),
        button("Set baseline", actions.setBaseline),
        station.has_baseline && button("Clear baseline", actions.clearBaseline),
      ],
      button("Audit report", actions.makeReport)));
}

function facts({ system, upstream, downstream, last_seen, template, test_lines }) {
  const fact = (label, ...content) => h("div", { key: label }, h("dt", label), h("dd", content));
  const fed = downstream.slice(0, MOST_NAMES).map((name, at) => [at > 0 && ", ", stationLink(name)]);
  const lines = Object.entries(test_lines).map(([line, kind]) => [h("span.tight", line, h("small", ` ${kind}`)), " "]);
  return h("dl.facts",
    system && fact("System", system.toUpperCase()),
    fact("Latest snapshot", last_seen ? `${age(last_seen)} ago` : "none yet"),
    upstream && fact("Fed by", stationLink(upstream)),
    fed.length > 0 && fact("Feeds", fed, downstream.length > MOST_NAMES && ` and ${downstream.length - MOST_NAMES} more`),
    template && fact("Limits", template.name, " ", !template.checked && h("span.tag", { title: template.source }, "unchecked")),
    lines.length > 0 && fact("Test lines", lines));
}

function notices({ status, last_seen, no_signal, silence }) {
  const notice = (state, ...text) => h("p.notice", { key: state, class: stateClass(state) }, badge(state), " ", text);
  return [
    status === "silent" && notice("silent", last_seen ? `Nothing has come since ${moment(last_seen)}. Readings here are from then.` : "Nothing has come from this probe."),
    no_signal && notice("no signal", no_signal),
    silence && notice("silenced", `until ${moment(silence.end)} by `, h("bdi", silence.by), silence.note && `: ${silence.note}`),
  ];
}

export function stationPage(name, asked, search) {
  const path = TABS.has(asked) ? asked : "";
  const tab = TABS.get(path)[1](name, search);
  const link = ([each, [label]]) => h("a", { href: stationAddress(name, each), "aria-current": each === path ? "page" : null }, label);
  let station;
  return {
    section: "",
    title: name,
    async load() {
      const answer = await get(stationPath(name, "readings"));
      const takeTab = await tab.load(answer);
      return () => {
        station = answer;
        takeTab();
      };
    },
    view: () => [
      heading(station),
      facts(station),
      h("nav.tabs", { "aria-label": "Views of this station" }, [...TABS].map(link)),
      h("div.stack", notices(station), h("div.stack", { key: path }, tab.view(station))),
    ],
  };
}
