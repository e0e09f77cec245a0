// The waveforms behind the readings, from the latest snapshot or a kept one.

import { get, stationPath } from "../api.js";
import { chart } from "../chart/chart.js";
import { HELP } from "../chart/gestures.js";
import { h } from "../dom.js";
import { iso, moment } from "../format.js";
import { empty, rememberAddress, stationAddress } from "../parts/panel.js";
import { redraw, refetch } from "../shared.js";

const KEPT_AT_ONCE = 200;

export function instrumentsTab(name, search) {
  let chosen = search.get("snapshot") ?? "";
  let before = null;
  let held = false;
  let kept = null;
  let shown = null;
  let shownFor = null;

  function choose(event) {
    [chosen, held] = [event.target.value, false];
    rememberAddress(stationAddress(name, "instruments", { snapshot: chosen }));
    refetch();
  }

  function goBackTo(event) {
    before = event.target.value ? iso(Date.parse(`${event.target.value}T23:59:59`) / 1000) : null;
    shownFor = null;
    refetch();
  }

  function toggleHold() {
    held = !held;
    redraw();
  }

  function picker() {
    const option = (id, label) => h("option", { key: id, value: id, selected: id === chosen }, label);
    const unlisted = chosen && !kept.snapshots.some((each) => each.id === chosen);
    return h("div.row",
      h("label", "Snapshot", h("select", { onchange: choose },
        option("", "Latest, live"),
        unlisted && option(chosen, "Kept snapshot"),
        kept.snapshots.map(({ id, time, reasons }) => option(id, `${moment(time)}: ${reasons.join(", ")}`)))),
      (kept.next || before) && h("label", "kept up to", h("input", { type: "date", onchange: goBackTo })),
      !chosen && h("button", { "aria-pressed": held, onclick: toggleHold }, "Hold"),
      shown.id && h("span.muted", `Captured ${moment(shown.time)}`),
      shown.id && chosen && h("a", { href: `api/v1/${stationPath(name, "snapshot")}?id=${shown.id}`, download: true }, "Download"),
      h("small.end.wide-only", HELP));
  }

  return {
    async load({ last_seen }) {
      const wanted = chosen || last_seen;
      if (shown && (held || wanted === shownFor)) return () => {};
      const answers = await Promise.all([
        get(stationPath(name, "views"), { id: chosen }),
        get(stationPath(name, "snapshots"), { limit: KEPT_AT_ONCE, to: before }),
      ]);
      return () => ([shown, kept, shownFor] = [...answers, wanted]);
    },
    view: () => [
      picker(),
      shown.views.length ? h("div.instruments", shown.views.map((view) => chart(view))) : empty(shown.reason ?? "This snapshot has no waveforms."),
    ],
  };
}
