// Which page an address names. A page has a `section`, a `title`, `load()` and `view()`.

import { alarmsPage } from "./pages/alarms.js";
import { logPage } from "./pages/log.js";
import { messagesPage } from "./pages/messages.js";
import { networkPage } from "./pages/network.js";
import { stationPage } from "./pages/station.js";

export function pageFor(hash) {
  const [path, search] = hash.replace(/^#\/?/, "").split("?");
  const [section, name, tab] = path.split("/");
  if (section === "station" && name) return stationPage(decoded(name), tab, new URLSearchParams(search));
  const pages = new Map([["alarms", alarmsPage], ["messages", messagesPage], ["log", logPage]]);
  return (pages.get(section) ?? networkPage)();
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // a stray % in an address that someone typed
  }
}
