// Every reading of a station, with its limits, its trend and what the link from upstream adds.

import { get, stationPath } from "../api.js";
import { h } from "../dom.js";
import { band, figure, moment, spread, suffix, title } from "../format.js";
import { resetTotals } from "../parts/actions.js";
import { alarmList } from "../parts/alarm-list.js";
import { empty, panel, stationAddress, table } from "../parts/panel.js";
import { sparkline } from "../parts/sparkline.js";
import { badge, stateClass, stateWord } from "../parts/state.js";
import { isOperator, shared } from "../shared.js";

function columns(station) {
  const optional = (key) => (reading) => reading[key] !== null && figure(reading.name, reading[key]);
  const limit = (level) => ({ limit }) => limit?.[level] && band(limit[level]);
  return [
    ["Caution", limit("caution")],
    ["Alarm", limit("alarm")],
    station.has_baseline && ["Baseline", optional("baseline")],
    station.upstream && ["Upstream", optional("upstream")],
    station.upstream && ["Link alone", optional("link")],
  ].filter(Boolean);
}

function readingsTable(station, trends) {
  const extra = columns(station);
  const drifting = new Set(station.alarms.filter((each) => each.kind === "drift").map((each) => each.measurement));
  const verdict = (state, { needs_baseline }) => {
    if (!state) return h("small", needs_baseline ? "needs a baseline" : "no limit");
    return ["silent", "unknown"].includes(station.status) ? h("small", `was: ${stateWord(state)}`) : badge(state);
  };
  const row = (reading) => {
    const { name, value, uncertainty, status } = reading;
    const entry = shared.measurements.get(name);
    const href = stationAddress(station.name, "history", { measurement: name });
    const state = status !== "caution" && status !== "alarm" && drifting.has(name) ? "drift" : status;
    return h("tr", { key: name, class: status && stateClass(status) },
      h("th", { scope: "row" }, h("a", { href, title: entry && `${entry.definition} (${entry.clause})` }, title(name))),
      h("td.number.value", figure(name, value)),
      h("td.spread", spread(name, uncertainty) + suffix(name)),
      h("td.verdict", verdict(state, reading)),
      h("td.trend", sparkline(name, trends[name], 6 * uncertainty)),
      extra.map(([label, text]) => h("td.number.detail", { "data-label": label }, text(reading))));
  };
  const headings = ["Measurement", ["Reading", "number value"], ["95 %", "spread"], "State", "Last hour", ...extra.map(([label]) => [label, "number"])];
  // Those with a limit come first. Not worst first: a row must not move while someone reads it.
  const judged = station.readings.toSorted((a, b) => Boolean(b.limit) - Boolean(a.limit));
  return table("table.readings", headings, judged.map(row));
}

function totals({ name, totals }) {
  const row = (each) =>
    h("tr", { key: each.name },
      h("th", { scope: "row" }, title(each.name)),
      [Math.round(each.errors), each.bits].map((count) => h("td.number", count.toLocaleString("en-GB"))),
      h("td.number", each.bits > 0 && figure(each.name, each.errors / each.bits)),
      h("td.tight", moment(each.since)));
  const headings = ["Measurement", ["Errors", "number"], ["Bits", "number"], ["Ratio", "number"], "Since"];
  const reset = isOperator() && h("button.small.end", { onclick: () => resetTotals(name) }, "Restart counts");
  return panel("Error counts", reset, table("table", headings, totals.map(row)));
}

function unavailable(reasons) {
  const rows = [...Map.groupBy(Object.keys(reasons), (name) => reasons[name])].map(([reason, names]) =>
    h("tr", { key: reason }, h("td.words", names.map(title).join("; ")), h("td.words.muted", reason)));
  return rows.length > 0 && panel("Unavailable", null, table("table.stacks", ["Measurement", "Reason"], rows));
}

function footnotes({ template, upstream }) {
  return h("footer",
    h("div", `Source of the limits (${template.checked ? "checked" : "unchecked"}): ${template.source}`),
    upstream && h("div", "Link alone: the reading with that of the station upstream taken out. It is blank where it cannot be told apart."));
}

export function readingsTab(name) {
  let trends = {};
  let trendsOf = null;
  return {
    async load({ last_seen }) {
      const answer = last_seen === trendsOf ? { trends } : await get(stationPath(name, "trends"));
      return () => ([trends, trendsOf] = [answer.trends, last_seen]);
    },
    view: (station) => [
      station.alarms.length > 0 && panel("Open alarms", null, alarmList(station.alarms, false)),
      station.notes.length > 0 && panel("Findings", null, h("ul.body", station.notes.map((note) => h("li", note)))),
      panel("Readings", null,
        station.readings.length ? readingsTable(station, trends) : empty("There is nothing to read."),
        footnotes(station)),
      station.totals.length > 0 && totals(station),
      unavailable(station.unavailable),
    ],
  };
}
