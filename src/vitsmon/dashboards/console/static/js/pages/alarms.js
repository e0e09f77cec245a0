// Open alarms, worst first, and the history of all.

import { get } from "../api.js";
import { h } from "../dom.js";
import { PAGE, alarmHistory, alarmTable } from "../parts/alarm-history.js";
import { pager } from "../parts/pager.js";
import { empty, panel } from "../parts/panel.js";

export function alarmsPage() {
  const history = alarmHistory();
  const pages = pager("Previous", "Next");
  let open;
  return {
    section: "alarms",
    title: "Alarms",
    async load() {
      const [answer, takeHistory] = await Promise.all([get("alarms", { limit: PAGE, cursor: pages.cursor(), drift: "true" }), history.load()]);
      return () => {
        open = answer;
        takeHistory();
      };
    },
    view: () => [
      h("h1", "Alarms"),
      panel("Open", h("small.end", "worst first"), open.alarms.length ? alarmTable(open.alarms) : empty("None."), pages.view(open.next)),
      history.view(),
    ],
  };
}
