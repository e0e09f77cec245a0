// The bar above every page, and the notice that the page can no longer be trusted.

import { send } from "../api.js";
import { repaintCharts } from "../chart/chart.js";
import { h } from "../dom.js";
import { moment, zone } from "../format.js";
import { redraw, refetch, shared } from "../shared.js";
import { badge, icon, stateClass } from "./state.js";

const SECTIONS = [["", "Network"], ["alarms", "Alarms"], ["messages", "Messages"], ["log", "Log"]];
const THEME_KEY = "vitsmon-theme";
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function applyTheme() {
  document.documentElement.dataset.theme = localStorage.getItem(THEME_KEY) ?? (prefersDark.matches ? "dark" : "light");
  repaintCharts();
}

function switchTheme() {
  const dark = document.documentElement.dataset.theme !== "dark";
  if (dark === prefersDark.matches) localStorage.removeItem(THEME_KEY);
  else localStorage.setItem(THEME_KEY, dark ? "dark" : "light");
  applyTheme();
}

async function signOut() {
  await send("DELETE", "session");
  shared.user = undefined;
  redraw();
  refetch();
}

export function topBar(section, { status, at, lost }) {
  const { user } = shared;
  const count = status?.open_alarms > 0 && h("span.count", { class: stateClass(status.worst) }, status.open_alarms);
  const link = ([path, label]) =>
    h("a", { href: `#/${path}`, "aria-current": path === section && "page" || null }, label, path === "alarms" && count);
  return [
    h("a.brand", { href: "#/" }, h("img", { src: "static/icon.svg", alt: "" }), "vitsmon"),
    h("nav.tabs", { "aria-label": "Sections" }, user && SECTIONS.map(link)),
    h("div.end",
      lost ? badge("silent", "No contact") : user && at && h("span", `Updated ${moment(at)} `, h("span.wide-only", zone())),
      user?.signed_in && h("span.tag.wide-only", `${user.name}, ${user.role}`),
      user?.signed_in && h("button.quiet", { onclick: signOut }, "Sign out"),
      h("button.quiet", { key: "theme", "aria-label": "Switch between light and dark", onclick: switchTheme }, icon("contrast"))),
  ];
}

export function contactNotice({ status, at, lost }) {
  if (lost && at) return `No contact with the collector since ${moment(at)}. This page is out of date. Trying again…`;
  if (lost) return "No contact with the collector. Trying again…";
  return status?.healthy === false && "The collector has stopped taking snapshots. Readings and alarms are out of date.";
}

prefersDark.addEventListener("change", applyTheme);
applyTheme();
