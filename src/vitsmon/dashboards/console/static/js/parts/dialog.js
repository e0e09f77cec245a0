// Asks before a change, and says how it went.

import { Refusal } from "../api.js";
import { h, render } from "../dom.js";
import { refetch } from "../shared.js";

let fading = null;

function toast(text) {
  const element = document.getElementById("toast");
  element.textContent = text;
  clearTimeout(fading);
  fading = setTimeout(() => element.replaceChildren(), 6000);
}

export const explain = (error) =>
  error instanceof Refusal ? error.message : "The collector did not answer, so this may not have been done.";

/** `act` gets the form's values, and returns the words that confirm it. What was typed outlives a failure. */
export function ask({ title, text, fields, verb, working = verb, act }) {
  const dialog = document.getElementById("dialog");
  const opening = Math.random();
  const stillOpen = () => dialog.open && dialog.dataset.opening === String(opening);
  const onsubmit = async (event) => {
    event.preventDefault();
    show(true);
    try {
      toast(await act(Object.fromEntries(new FormData(event.target))));
      if (stillOpen()) dialog.close();
      refetch();
    } catch (error) {
      if (stillOpen()) show(false, explain(error));
      else toast(explain(error));
    }
  };
  const show = (busy, problem) =>
    render(dialog,
      h("form.stack", { key: opening, onsubmit },
        h("h2", { id: "dialog-title" }, title),
        h("p.muted", text),
        fields,
        h("p.problem", { role: "alert", hidden: !problem }, problem),
        h("div.row",
          h("button.end", { type: "button", onclick: () => dialog.close() }, "Cancel"),
          h("button.primary", { disabled: busy }, busy ? working : verb))));
  dialog.dataset.opening = opening;
  show(false);
  dialog.showModal();
}
