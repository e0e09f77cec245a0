// Alarms in words, and the short list of open ones.

import { h } from "../dom.js";
import { age, moment, plain, quantity, seconds, span, suffix, title } from "../format.js";
import { isOperator, now, shared } from "../shared.js";
import { acknowledge } from "./actions.js";
import { stationLink } from "./panel.js";
import { badge } from "./state.js";

export function alarmState(alarm) {
  return { drift: "drift", no_signal: "no signal", silent: "silent" }[alarm.kind] ?? (alarm.closed ? alarm.peak : alarm.severity);
}

export function forecast({ crossing }) {
  if (!crossing) return "";
  const left = seconds(crossing) - now();
  return left > 0 ? `reaches its limit in about ${span(left)}` : "due to reach its limit now";
}

export function alarmWords(alarm) {
  const { measurement: name, limit } = alarm;
  const value = alarm.latest ?? alarm.value;
  if (!shared.measurements.has(name) || value === null) return alarm.message || title(name);
  const beyond = limit !== null && `limit\u00a0${plain(limit)}${suffix(name)}`;
  const detail = alarm.kind === "drift" ? (!alarm.closed && forecast(alarm)) || "moved from its baseline" : beyond;
  return [`${title(name)} `, h("b", quantity(name, value)), detail && h("span.muted", `, ${detail}`)];
}

export function acknowledgement(alarm) {
  const note = alarm.acknowledged_note && `: ${alarm.acknowledged_note}`;
  return alarm.acknowledged_at && ["Acknowledged by ", h("bdi", alarm.acknowledged_by), ` at ${moment(alarm.acknowledged_at)}`, note];
}

export function acknowledgeButton(alarm) {
  const wanted = isOperator() && !alarm.acknowledged_at && !alarm.closed;
  const label = `Acknowledge ${title(alarm.measurement)} at ${alarm.station}`;
  return wanted && h("button.small", { "aria-label": label, onclick: () => acknowledge(alarm) }, "Acknowledge");
}

export function alarmList(alarms, named = true) {
  const item = (alarm) =>
    h("li", { key: alarm.id },
      h("div.row", badge(alarmState(alarm)), named && stationLink(alarm.station), h("small", `for ${age(alarm.opened)}`)),
      h("div.what", alarmWords(alarm)),
      alarm.caused_by && h("small", "Caused at ", stationLink(alarm.caused_by)),
      alarm.acknowledged_at && h("small", acknowledgement(alarm)),
      acknowledgeButton(alarm));
  return h("ul.alarm-list", alarms.map(item));
}
