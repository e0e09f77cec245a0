// The paged history of alarms, of one station or of all.

import { get } from "../api.js";
import { h } from "../dom.js";
import { moment, seconds, span } from "../format.js";
import { now } from "../shared.js";
import { acknowledgeButton, acknowledgement, alarmState, alarmWords } from "./alarm-list.js";
import { pager } from "./pager.js";
import { empty, panel, stationAddress, stationLink, table } from "./panel.js";
import { badge } from "./state.js";

export const PAGE = 50;

export function alarmTable(alarms) {
  const evidence = (alarm, snapshot, label) =>
    snapshot && [h("a", { href: stationAddress(alarm.station, "instruments", { snapshot }) }, label), " "];
  const row = (alarm) =>
    h("tr", { key: alarm.id },
      h("td", badge(alarmState(alarm))),
      h("td.words", stationLink(alarm.station), alarm.caused_by && h("div", h("small", "caused at ", stationLink(alarm.caused_by)))),
      h("td.words", alarmWords(alarm), h("div", h("small", acknowledgement(alarm)))),
      h("td.tight", { "data-label": "from" }, moment(alarm.opened)),
      h("td.tight", { "data-label": alarm.closed && "to" }, alarm.closed ? [moment(alarm.closed), alarm.outcome === "withdrawn" && h("small", " withdrawn")] : h("b", "still open")),
      h("td.number", span((seconds(alarm.closed) ?? now()) - seconds(alarm.opened))),
      h("td.tight", { "data-label": alarm.opening_evidence && "waveforms" }, evidence(alarm, alarm.opening_evidence, "opening"), evidence(alarm, alarm.closing_evidence, "closing")),
      h("td.number", acknowledgeButton(alarm)));
  const headings = ["State", "Station", "What opened it", "Opened", "Closed", ["Lasted", "number"], "Waveforms", h("span.unseen", "Action")];
  return table("table.stacks", headings, alarms.map(row));
}

export function alarmHistory(station) {
  const pages = pager();
  let data;
  return {
    async load() {
      const answer = await get("alarms/history", { station, limit: PAGE, cursor: pages.cursor() });
      return () => (data = answer);
    },
    view: () =>
      panel("Alarm history", null, data.alarms.length ? alarmTable(data.alarms) : empty("There have been no alarms."), pages.view(data.next)),
  };
}
