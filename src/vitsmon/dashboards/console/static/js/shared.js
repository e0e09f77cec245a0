// What every page may read, and the two calls by which a page asks to be shown again.

export const shared = {
  /** Who is signed in; null when the collector wants a sign-in. */
  user: undefined,
  /** The catalogue, by name. */
  measurements: new Map(),
  /** The collector's clock less the browser's, so that a wall screen with a wrong clock tells true ages. */
  skew: 0,
};

export const now = () => Date.now() / 1000 + shared.skew;
export const isOperator = () => shared.user?.role === "operator";

export const redraw = () => dispatchEvent(new Event("redraw"));
export const refetch = () => dispatchEvent(new Event("refetch"));
