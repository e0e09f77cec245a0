// Shown in place of any page until the collector knows who is looking.

import { send } from "../api.js";
import { h } from "../dom.js";
import { explain } from "../parts/dialog.js";
import { field, panel } from "../parts/panel.js";
import { redraw, refetch } from "../shared.js";

let problem = null;

async function onsubmit(event) {
  event.preventDefault();
  const { name, password } = Object.fromEntries(new FormData(event.target));
  problem = await send("POST", "session", { name: name.trim(), password }).then(() => null, explain);
  (problem ? redraw : refetch)();
}

export function signInPage() {
  return h("div.narrow", { key: "sign-in" }, panel("Sign in", null,
    h("form.body.stack", { onsubmit },
      field("Name", h("input", { name: "name", autocomplete: "username", autocapitalize: "none", required: true, autofocus: true })),
      field("Password or token", h("input", { name: "password", type: "password", autocomplete: "current-password", required: true })),
      h("p.problem", { role: "alert", hidden: !problem }, problem),
      h("button.primary", "Sign in"))));
}
