// Numbers, times and names as people read them. Times are shown in the browser's zone.

import { now, shared } from "./shared.js";

export const seconds = (time) => (typeof time === "string" ? Date.parse(time) / 1000 : time);
export const iso = (time) => new Date(time * 1000).toISOString();
export const plural = (count, word) => `${count.toLocaleString("en-GB")} ${word}${count === 1 ? "" : "s"}`;

export function title(name) {
  return shared.measurements.get(name)?.title ?? name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
}

export function unit(name) {
  const text = shared.measurements.get(name)?.unit;
  return !text || text === "1" ? "" : text;
}

export function figure(name, value) {
  const entry = shared.measurements.get(name);
  if (entry?.unit === "1") return value ? value.toExponential(1).replaceAll("-", "−") : "0";
  const text = value.toFixed(entry?.decimals ?? 2);
  return text.replace("-", Number(text) ? "−" : "");
}

/** Rounded up, since an uncertainty of 0.00 would claim too much. */
export function spread(name, value) {
  const step = 10 ** -(shared.measurements.get(name)?.decimals ?? 2);
  const ratio = shared.measurements.get(name)?.unit === "1";
  return `± ${figure(name, ratio ? value : Math.ceil(value / step - 1e-6) * step)}`;
}

/** The unit as it follows a number. */
export const suffix = (name) => (["", "°"].includes(unit(name)) ? unit(name) : `\u00a0${unit(name)}`);
export const quantity = (name, value) => figure(name, value) + suffix(name);

/** A limit as it was written, without padding zeros. */
export function plain(value) {
  const tiny = value && Math.abs(value) < 0.01;
  const short = +value.toPrecision(Math.abs(value) < 1000 ? 4 : 9);
  return (tiny ? short.toExponential() : String(short)).replaceAll("-", "−");
}

export function band({ min, max }) {
  if (min === null) return `≤\u00a0${plain(max)}`;
  if (max === null) return `≥\u00a0${plain(min)}`;
  return min === -max ? `±\u00a0${plain(max)}` : `${plain(min)} to ${plain(max)}`;
}

export function span(length) {
  const [size, word] = length < 90 ? [1, "s"] : length < 5400 ? [60, "min"] : length < 172800 ? [3600, "h"] : [86400, "d"];
  return `${Math.max(0, Math.round(length / size))}\u00a0${word}`;
}

export const age = (time) => span(now() - seconds(time));

export function moment(time) {
  const date = new Date(seconds(time) * 1000);
  const today = new Date(now() * 1000);
  const clock = date.toTimeString().slice(0, 8);
  if (date.toDateString() === today.toDateString()) return clock;
  const year = date.getFullYear() === today.getFullYear() ? undefined : "numeric";
  return `${date.toLocaleDateString("en-GB", { day: "numeric", month: "short", year })} ${clock}`;
}

export function zone() {
  const minutes = -new Date().getTimezoneOffset();
  const offset = `${Math.floor(Math.abs(minutes) / 60)}:${String(Math.abs(minutes) % 60).padStart(2, "0")}`;
  return minutes ? `UTC${minutes > 0 ? "+" : "−"}${offset.replace(":00", "")}` : "UTC";
}

/** For an input of type datetime-local. */
export function localField(time) {
  return iso(time - new Date(time * 1000).getTimezoneOffset() * 60).slice(0, 19);
}
