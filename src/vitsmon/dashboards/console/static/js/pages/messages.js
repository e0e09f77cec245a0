// The notifications that the collector has made, and how their delivery stands.

import { get } from "../api.js";
import { h } from "../dom.js";
import { moment, title } from "../format.js";
import { empty, panel, table } from "../parts/panel.js";
import { badge } from "../parts/state.js";

const row = ({ id, created, kind, subject, state }) =>
  h("tr", { key: id },
    h("td.tight", moment(created)),
    h("td", title(kind)),
    h("td.words", h("a", { href: `api/v1/messages/${id}`, target: "_blank", rel: "noopener" }, subject)),
    h("td", state));

const trouble = ({ name, waiting, error }) =>
  error && h("p.notice.is-alarm", badge("alarm", `${title(name)} is failing.`), ` ${waiting} waiting: ${error}`);

export function messagesPage() {
  let data;
  return {
    section: "messages",
    title: "Messages",
    async load() {
      const answer = await get("messages");
      return () => (data = answer);
    },
    view: () => [
      h("h1", "Messages"),
      data.channels.map(trouble),
      panel("Latest", null, data.messages.length ? table("table.stacks", ["Time", "Kind", "Subject", "Delivery"], data.messages.map(row)) : empty("No message has been made yet.")),
    ],
  };
}
