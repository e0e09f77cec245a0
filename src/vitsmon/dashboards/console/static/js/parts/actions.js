// What an operator can do, and the report that anyone can ask for.

import { download, send, stationPath } from "../api.js";
import { h } from "../dom.js";
import { iso, localField, title, zone } from "../format.js";
import { now } from "../shared.js";
import { ask } from "./dialog.js";
import { field } from "./panel.js";

const HOURS = [[0.25, "15 minutes"], [1, "1 hour"], [4, "4 hours"], [12, "12 hours"], [24, "1 day"], [168, "1 week"]];
const note = () => field("Note for the log", h("input", { name: "note", maxlength: 500, autocomplete: "off" }));

function change({ path, done, body = (values) => values, fields = note(), ...words }) {
  ask({ ...words, fields, act: (values) => send("POST", path, body(values)).then(() => done) });
}

function remove(name, part, verb, done, text) {
  ask({ title: `${verb}: ${name}`, text, verb, act: () => send("DELETE", stationPath(name, part)).then(() => done) });
}

export const acknowledge = (alarm) =>
  change({
    title: `${title(alarm.measurement)} at ${alarm.station}`,
    text: "Acknowledging tells others that you have seen it. The alarm stays open until its cause is gone.",
    verb: "Acknowledge",
    path: `alarms/${alarm.id}/acknowledge`,
    done: "Alarm acknowledged.",
  });

export const acknowledgeFault = (name) =>
  change({
    title: `Fault at ${name}`,
    text: "This acknowledges every open alarm that arises here, and those that it causes downstream.",
    verb: "Acknowledge",
    path: stationPath(name, "acknowledge"),
    done: "Alarms acknowledged.",
  });

export const silence = (name) =>
  change({
    title: `Silence ${name}`,
    text: "Measuring goes on, but no messages are sent. Audit reports show this time, and never count it as compliant.",
    fields: [
      field("For", h("select", { name: "hours" }, HOURS.map(([hours, label]) => h("option", { value: hours, selected: hours === 1 }, label)))),
      note(),
    ],
    verb: "Silence",
    path: stationPath(name, "silence"),
    body: ({ hours, note }) => ({ seconds: hours * 3600, note }),
    done: "Station silenced.",
  });

export const endSilence = (name) =>
  remove(name, "silence", "End silence", "Silence ended.", "Its alarms will be sent out again.");

export const setBaseline = (name) =>
  change({
    title: `Set the baseline of ${name}`,
    text: "Its present readings become the normal that drift and relative limits are measured from. Do this when it is in good order.",
    verb: "Set baseline",
    path: stationPath(name, "baseline"),
    done: "Baseline set.",
  });

export const clearBaseline = (name) =>
  remove(name, "baseline", "Clear baseline", "Baseline cleared.", "Limits against a baseline will not be tested until a new one is set.");

export const resetTotals = (name) =>
  remove(name, "totals", "Restart counts", "Counts restarted.", "The error counts start again from zero. History is not changed.");

export function makeReport(name) {
  const time = (key, value) => h("input", { name: key, type: "datetime-local", step: 1, value });
  const instant = (text) => text && iso(Date.parse(text) / 1000);
  ask({
    title: `Audit report for ${name}`,
    text: "A signed zip with the report, the readings and the evidence. Check it with “vitsmon verify”.",
    fields: [
      field(`From (${zone()})`, time("from", localField(now() - 86400))),
      field("To (empty for now)", time("to", "")),
      h("label", h("input", { name: "chain", type: "checkbox" }), "The whole chain, upstream and downstream"),
    ],
    verb: "Download",
    working: "Making the report…",
    act: async ({ from, to, chain }) => {
      const values = { from: instant(from), to: instant(to), chain: chain && "true" };
      return `Downloaded ${await download(stationPath(name, "report"), values)}.`;
    },
  });
}
