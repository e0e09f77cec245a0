// Who did what.

import { get } from "../api.js";
import { h } from "../dom.js";
import { moment, title } from "../format.js";
import { pager } from "../parts/pager.js";
import { empty, panel, stationLink, table } from "../parts/panel.js";

const row = ({ id, time, by, action, station, note }) =>
  h("tr", { key: id }, h("td.tight", moment(time)), h("td", by), h("td", title(action)), h("td.words", station && stationLink(station)), h("td.words", note));

export function logPage() {
  const pages = pager();
  let data;
  return {
    section: "log",
    title: "Operator log",
    async load() {
      const answer = await get("log", { limit: 50, cursor: pages.cursor() });
      return () => (data = answer);
    },
    view: () => [
      h("h1", "Operator log"),
      panel("Actions", null,
        data.actions.length ? table("table.stacks", ["Time", "Who", "Action", "Station", "Note"], data.actions.map(row)) : empty("Nobody has acknowledged, silenced or set anything yet."),
        pages.view(data.next)),
    ],
  };
}
