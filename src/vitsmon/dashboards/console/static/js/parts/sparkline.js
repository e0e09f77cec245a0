// A reading's recent trend, as small as a word.

import { extent } from "../chart/scale.js";
import { h } from "../dom.js";
import { quantity } from "../format.js";

/** `values` has null for a gap. The scale spans at least `least`, so that mere noise looks flat. */
export function sparkline(name, values, least) {
  const present = values?.filter((value) => value !== null) ?? [];
  if (!present.length) return null;
  const [low, high] = [Math.min(...present), Math.max(...present)];
  const middle = (low + high) / 2;
  const [bottom, top] = extent([[low, high, middle - least / 2, middle + least / 2]]);
  const point = (value, at) => {
    const place = `${((100 * at) / Math.max(1, values.length - 1)).toFixed(1)} ${((20 * (top - value)) / (top - bottom)).toFixed(1)}`;
    return (values[at - 1] ?? null) === null ? `M${place}h0` : `L${place}`;
  };
  const d = values.map((value, at) => (value === null ? "" : point(value, at))).join("");
  const label = `From ${quantity(name, low)} to ${quantity(name, high)}`;
  return h("svg.sparkline", { viewBox: "0 0 100 20", preserveAspectRatio: "none", role: "img" }, h("title", label), h("path", { d }));
}
