// One card for each place where trouble starts: the answer to "which link is at fault?".

import { h } from "../dom.js";
import { age, plural } from "../format.js";
import { isOperator } from "../shared.js";
import { acknowledgeFault } from "./actions.js";
import { alarmState, alarmWords } from "./alarm-list.js";
import { COLLECTOR, stationAddress } from "./panel.js";
import { badge, stateClass } from "./state.js";

const MOST_CARDS = 6;
const MOST_NAMES = 4;

export const faultState = (fault) => alarmState(fault.alarms[0]);

function heading(fault) {
  const state = faultState(fault);
  if (fault.place === "total") return "Sum of several links";
  if (fault.place === "link") return { drift: "Link drifting", caution: "Link degraded" }[state] ?? "Link at fault";
  if (fault.place === "source") return state === "drift" ? "Drifting at or before" : "Fault at or before";
  return fault.station === COLLECTOR ? "Collector fault" : state === "silent" ? "Probe silent" : "Probe fault";
}

const more = (count) => count > 0 && ` and ${count} more`;

function card(fault) {
  const { station, upstream, unseen, alarms, affected } = fault;
  const contributors = fault.place === "total" ? alarms[0].contributors.map(([name]) => name) : [];
  const state = faultState(fault);
  const from = fault.place === "link" && h("span.from", h("bdi", upstream), " → ");
  const path = station === COLLECTOR ? "This collector" : h("a", { href: stationAddress(station) }, from, h("bdi", station));
  const names = (list) => list.slice(0, MOST_NAMES).map((name, at) => [at > 0 && ", ", h("bdi", name)]);
  const acknowledge = h("button.small.end", { "aria-label": `Acknowledge the fault at ${station}`, onclick: () => acknowledgeFault(station) }, "Acknowledge");
  return h("li.notice.fault", { key: station, class: stateClass(state) },
    h("div.row",
      badge(state, heading(fault), true),
      h("small", `for ${age(fault.since)}`),
      fault.silenced && badge("silenced"),
      fault.acknowledged ? h("span.tag.end", "Acknowledged") : isOperator() && acknowledge),
    h("div.path", path),
    h("div", alarms.map((alarm) => h("div", alarmWords(alarm),
      alarm.station !== station && h("span.muted", " at ", h("bdi", alarm.station)),
      alarm === alarms.at(-1) && fault.more_alarms > 0 && [" ", h("span.tag", plural(fault.more_alarms, "more alarm"))]))),
    fault.place === "link" && unseen.length > 0 && h("small", "Somewhere along the way: there is nothing to compare at ", names(unseen)),
    contributors.length > 0 && h("small", "Most comes from the links into ", names(contributors)),
    affected.length > 0 && h("small", `Affects ${plural(affected.length, "station")}: `, names(affected), more(affected.length - MOST_NAMES)));
}

export function faultCards(faults) {
  const rest = faults.length - MOST_CARDS;
  return [
    h("ul.faults", { "aria-label": "Faults" }, faults.slice(0, MOST_CARDS).map(card)),
    rest > 0 && h("p.muted", `${plural(rest, "more fault")}, none of them worse. The tree marks them all.`),
  ];
}
