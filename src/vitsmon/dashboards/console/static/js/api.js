// Calls the collector's API. Addresses are relative, so a proxy may serve the console under a path.

const PATIENCE_MS = 8000;

/** The collector answered, and said no. Any other failure means that contact is lost. */
export class Refusal extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

export const stationPath = (name, part) => `stations/${encodeURIComponent(name)}/${part}`;

export function query(values = {}) {
  const text = new URLSearchParams(Object.entries(values).filter(([, value]) => value || value === 0));
  return text.size ? `?${text}` : "";
}

async function call(path, options) {
  const response = await fetch(`api/v1/${path}`, options);
  if (response.ok) return response;
  const { detail } = await response.json(); // a proxy's error page fails here, as it should
  throw new Refusal(response.status, detail);
}

export async function get(path, values) {
  return (await call(path + query(values), { signal: AbortSignal.timeout(PATIENCE_MS) })).json();
}

export function send(method, path, body) {
  const json = body && { headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  return call(path, { method, ...json, signal: AbortSignal.timeout(4 * PATIENCE_MS) });
}

export async function download(path, values) {
  const response = await call(path + query(values));
  const name = /filename="(.+)"/.exec(response.headers.get("content-disposition"))[1];
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return name;
}
