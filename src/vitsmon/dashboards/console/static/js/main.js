// Shows the page that the address names, and keeps it fresh.

import { Refusal, get } from "./api.js";
import { render } from "./dom.js";
import { seconds } from "./format.js";
import { signInPage } from "./pages/sign-in.js";
import { contactNotice, topBar } from "./parts/top-bar.js";
import { empty } from "./parts/panel.js";
import { pageFor } from "./routes.js";
import { shared } from "./shared.js";

const POLL_MS = 2000;
const scrolled = new Map();
const contact = { status: null, at: null, lost: false };
let current = null;
let round = 0;
let timer = null;

function draw() {
  const { page, loaded, problem } = current;
  const content = shared.user === null ? signInPage() : problem ? empty(problem) : loaded && page.view();
  render(document.getElementById("bar"), topBar(page.section, contact));
  render(document.getElementById("contact"), contactNotice(contact));
  render(document.getElementById("page"), content || (contact.lost ? null : empty("Loading…")));
  document.body.classList.toggle("lost", contact.lost);
  const count = contact.lost ? "(no contact) " : contact.status?.open_alarms ? `(${contact.status.open_alarms}) ` : "";
  document.title = `${count}${page.title} · vitsmon`;
}

async function fetchAll(page) {
  if (!shared.user) {
    shared.user = (await get("session")).user;
    if (!shared.user) return null;
    const { measurements } = await get("measurements");
    shared.measurements = new Map(measurements.map((each) => [each.name, each]));
  }
  const asked = get("status").then((status) => {
    shared.skew = seconds(status.now) - Date.now() / 1000;
    contact.status = status;
  });
  // A page's `load` returns a function that takes the data in, so that a late answer can be dropped.
  return (await Promise.all([page.load(), asked]))[0];
}

async function poll() {
  clearTimeout(timer);
  const mine = ++round;
  const outcome = await fetchAll(current.page).catch((error) => error);
  if (mine !== round) return;
  timer = setTimeout(poll, document.hidden ? 10 * POLL_MS : POLL_MS);
  const refused = outcome instanceof Refusal;
  contact.lost = outcome instanceof Error && !refused;
  if (!contact.lost) contact.at = Date.now() / 1000 + shared.skew;
  if (refused && outcome.status === 401) shared.user = null;
  if (contact.lost && !shared.measurements.size) shared.user = undefined;
  if (!contact.lost) current.problem = refused && shared.user !== null ? outcome.message : null;
  const first = !current.loaded && typeof outcome === "function";
  if (typeof outcome === "function") outcome();
  current.loaded ||= first;
  draw();
  if (first) scrollTo(0, scrolled.get(current.hash) ?? 0);
}

function navigate() {
  if (current) scrolled.set(current.hash, scrollY);
  const arrived = current !== null;
  current = { page: pageFor(location.hash), hash: location.hash, loaded: false, problem: null };
  draw();
  if (arrived) document.getElementById("page").focus({ preventScroll: true });
  poll();
}

history.scrollRestoration = "manual";
addEventListener("hashchange", navigate);
addEventListener("redraw", draw);
addEventListener("refetch", poll);
document.addEventListener("visibilitychange", () => document.hidden || poll());
addEventListener("keydown", (event) => {
  const search = document.querySelector("input[type=search]");
  if (event.key !== "/" || !search || event.target.matches("input, select")) return;
  event.preventDefault();
  search.focus();
});
navigate();
