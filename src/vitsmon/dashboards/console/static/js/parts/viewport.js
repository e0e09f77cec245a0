// Tells which rows of a long list are near the screen, so that only those need to be drawn in full.

import { redraw } from "../shared.js";

const SHORT_LIST = 150;
const STEP = 20;
let watched = null;

function rowsInView({ selector, count }) {
  const box = document.querySelector(selector)?.getBoundingClientRect();
  if (!box?.height) return [0, SHORT_LIST];
  const rowAt = (y) => STEP * Math.round((count * (y - box.top)) / box.height / STEP);
  return [rowAt(0) - 2 * STEP, Math.max(0, rowAt(innerHeight)) + 2 * STEP];
}

/** A test of a row's index. The page is drawn again when scrolling changes its answers. */
export function nearScreen(selector, count) {
  watched = count > SHORT_LIST ? { selector, count } : null;
  if (!watched) return () => true;
  const [first, last] = (watched.rows = rowsInView(watched));
  requestAnimationFrame(follow); // the list may be about to change its length
  return (index) => index >= first && index <= last;
}

function follow() {
  if (watched && document.querySelector(watched.selector) && String(rowsInView(watched)) !== String(watched.rows)) redraw();
}

addEventListener("scroll", follow, { passive: true });
