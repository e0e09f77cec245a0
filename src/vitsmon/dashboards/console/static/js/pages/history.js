// One reading over any range of time, against its limits, the station upstream and its forecast.

import { get, stationPath } from "../api.js";
import { chart } from "../chart/chart.js";
import { extent } from "../chart/scale.js";
import { h } from "../dom.js";
import { iso, localField, quantity, seconds, span, title, unit, zone } from "../format.js";
import { empty, rememberAddress, stationAddress } from "../parts/panel.js";
import { badge } from "../parts/state.js";
import { now, refetch, shared } from "../shared.js";

const RANGES = [[600, "10 min"], [3600, "1 h"], [21600, "6 h"], [86400, "24 h"], [604800, "7 d"], [2592000, "30 d"], [31536000, "1 y"]];
const POINTS = 800;

/** The line breaks where the station was not monitored, so that a gap never looks like a reading. */
function trace(label, { points, ranges, step }, silentAfter) {
  const found = { label, style: "line", x: [], y: [], low: [], high: [] };
  const add = (...values) => ["x", "y", "low", "high"].forEach((key, at) => found[key].push(values[at]));
  points.forEach(([time, value], at) => {
    if (seconds(time) - found.x.at(-1) > Math.max(1.9 * step, silentAfter)) add(found.x.at(-1), null, null, null);
    add(seconds(time), value, ...ranges[at]);
  });
  return found;
}

function limitLines(name, limit) {
  return ["caution", "alarm"].flatMap((level) =>
    [limit?.[level]?.min, limit?.[level]?.max].filter(Number.isFinite).map((value) => ({ level, value, label: `${level} ${quantity(name, value)}` })));
}

function forecastTrace(drift, own) {
  if (!drift?.crossing || drift.limit === null || !own.x.length) return null;
  return { label: "Forecast", style: "mask", x: [own.x.at(-1), Math.max(own.x.at(-1), seconds(drift.crossing))], y: [own.y.at(-1), drift.limit] };
}

function plotOf(station, name, range, live, [own, upstream], toLimits) {
  const traces = [trace(station.name, own, station.silent_after), upstream && trace(`${station.upstream} (upstream)`, upstream, station.silent_after)].filter(Boolean);
  const limits = limitLines(name, station.readings.find((each) => each.name === name)?.limit);
  const values = traces.flatMap((each) => [each.low, each.high]);
  const forecast = live && forecastTrace(station.alarms.find((each) => each.kind === "drift" && each.measurement === name), traces[0]);
  const ahead = forecast ? Math.min(forecast.x[1], range[1] + (range[1] - range[0]) / 2) : 0;
  return {
    title: title(name),
    x_label: `${own.step ? `Mean and range of each ${span(own.step)}. ` : ""}Time, ${zone()}`,
    y_label: unit(name),
    time: true,
    traces: forecast ? [...traces, forecast] : traces,
    limits,
    x_range: [range[0], Math.max(range[1], ahead)],
    y_range: extent(toLimits ? [...values, limits.map((each) => each.value)] : values, 0.08),
  };
}

export function historyTab(name, search) {
  const given = ["from", "to"].map((key) => seconds(search.get(key)));
  const choice = {
    measurement: search.get("measurement"),
    last: Number(search.get("last")) || 3600,
    fixed: given.every(Boolean) && given[0] < given[1] ? given : null,
    toLimits: true,
  };
  let plot, plotFor;
  let picks = 0;

  function choose(change, byZoom = false) {
    const { measurement, last, fixed } = Object.assign(choice, change);
    if (!byZoom) picks += 1;
    rememberAddress(stationAddress(name, "history", { measurement, ...(fixed ? { from: iso(fixed[0]), to: iso(fixed[1]) } : { last }) }));
    refetch();
  }

  function onZoom(range) {
    const fixed = range && range.map((time) => Math.min(Math.max(time, 0), 4e9));
    if (!fixed || fixed[1] - fixed[0] >= 1) choose({ fixed }, true);
  }

  function applyRange(event) {
    event.preventDefault();
    const fixed = ["from", "to"].map((key) => Date.parse(event.target.elements[key].value) / 1000).sort((a, b) => a - b);
    if (fixed[0] < fixed[1]) choose({ fixed });
  }

  function controls(station) {
    const names = new Set([...station.readings.map((each) => each.name), ...Object.keys(station.unavailable)]);
    const listed = names.size ? names.add(choice.measurement) : shared.measurements.keys();
    const option = (each) => h("option", { key: each, value: each, selected: each === choice.measurement }, title(each));
    const preset = ([last, label]) => h("button.small", { "aria-pressed": !choice.fixed && choice.last === last, onclick: () => choose({ last, fixed: null }) }, label);
    const time = (key, at) => h("input", { name: key, type: "datetime-local", step: 1, required: true, "aria-label": title(key), value: choice.fixed ? localField(choice.fixed[at]) : "" });
    return h("header",
      h("select", { "aria-label": "Measurement", onchange: (event) => choose({ measurement: event.target.value }) }, [...listed].map(option)),
      h("span.choices", RANGES.map(preset)),
      h("label", h("input", { type: "checkbox", checked: choice.toLimits, onchange: (event) => choose({ toLimits: event.target.checked }) }), "Scale to limits"),
      h("form.choices.end", { onsubmit: applyRange }, ["from", "to"].map(time), h("button", "Show")));
  }

  return {
    async load(station) {
      const first = station.alarms.find((each) => shared.measurements.has(each.measurement))?.measurement;
      if (!shared.measurements.has(choice.measurement)) choice.measurement = first ?? station.readings[0]?.name ?? "bar_amplitude";
      const { measurement, last, fixed, toLimits } = choice;
      // A long range changes slowly, so it is fetched again only when that would move a point.
      const wanted = JSON.stringify([choice, Math.floor(now() / Math.max(2, (fixed ? fixed[1] - fixed[0] : last) / POINTS))]);
      if (wanted === plotFor) return () => {};
      const range = fixed ?? [now() - last, now()];
      const values = { measurement, from: iso(range[0]), to: iso(range[1]), max_points: POINTS, ranges: "true" };
      const series = await Promise.all([name, station.upstream].map((each) => each && get(stationPath(each, "series"), values).catch((error) => (each === name ? Promise.reject(error) : null))));
      return () => ([plot, plotFor] = [{ ...plotOf(station, measurement, range, !fixed, series, toLimits), id: `history-${picks}` }, wanted]);
    },
    view(station) {
      const entry = shared.measurements.get(choice.measurement);
      const drift = station.alarms.find((each) => each.kind === "drift" && each.measurement === choice.measurement);
      return [
        drift && h("p.notice.is-drift", badge("drift"), " ", drift.message),
        h("section.panel.history", { key: "history" },
          controls(station),
          chart(plot, onZoom),
          !plot.traces[0].x.length && empty("There are no readings in this range."),
          h("footer", `${entry.definition} (${entry.clause}). The limits drawn are those in force now.`)),
      ];
    },
  };
}
