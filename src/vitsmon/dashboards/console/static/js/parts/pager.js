// Steps through a list that the API gives a page at a time.

import { h } from "../dom.js";
import { refetch } from "../shared.js";

export function pager(back = "Newer", on = "Older") {
  const trail = [];
  const step = (change) => () => {
    change();
    refetch();
  };
  return {
    cursor: () => trail.at(-1),
    view: (next) =>
      Boolean(next || trail.length) &&
      h("footer.row",
        h("button.small", { disabled: !trail.length, onclick: step(() => trail.pop()) }, back),
        h("button.small", { disabled: !next || next === trail.at(-1), onclick: step(() => trail.push(next)) }, on),
        `Page ${trail.length + 1}`),
  };
}
