// Turns pointer and keys into zooming and panning of a chart.

import { shifted, zoomed } from "./scale.js";

export const HELP =
  "Drag to zoom, Shift-drag to pan, double-click to reset. Keys: + and − zoom, arrows pan, 0 resets.";
const LEAST_DRAG = 12;

export function zoomBy(chart, factor, x, y) {
  const { frame, plot } = chart;
  const both = plot.square || plot.density;
  chart.zoomTo({ x: zoomed(frame.x, factor, x), y: both ? zoomed(frame.y, factor, y) : chart.zoom?.y });
}

export function listen(chart) {
  const { canvas, marquee } = chart;
  let drag = null;

  const dragged = (event) => {
    const [x, y] = [[drag.x, event.offsetX], [drag.y, event.offsetY]].map((ends) => ends.sort((a, b) => a - b));
    // A nearly level drag zooms in time alone, as does a finger.
    const level = !chart.plot.square && (y[1] - y[0] < 3 * LEAST_DRAG || event.pointerType === "touch");
    return { x, y: level ? [drag.frame.top, drag.frame.top + drag.frame.height] : y, level };
  };
  const end = () => {
    drag = null;
    marquee.hidden = true;
  };

  canvas.onpointerdown = (event) => {
    if (event.button) return;
    drag = { x: event.offsetX, y: event.offsetY, frame: chart.frame, pan: event.shiftKey };
    canvas.setPointerCapture(event.pointerId);
    chart.point(event.offsetX, event.offsetY);
  };
  canvas.onpointermove = (event) => {
    chart.point(event.offsetX, event.offsetY);
    if (drag?.pan) {
      const { frame } = drag;
      const y = shifted(frame.y, (event.offsetY - drag.y) / frame.height);
      chart.zoomTo({ x: shifted(frame.x, (drag.x - event.offsetX) / frame.width), y });
    } else if (drag) {
      const { x, y } = dragged(event);
      const [left, top, width, height] = [x[0], y[0], x[1] - x[0], y[1] - y[0]].map((each) => `${each}px`);
      Object.assign(marquee.style, { left, top, width, height });
      marquee.hidden = x[1] - x[0] < LEAST_DRAG;
    }
  };
  canvas.onpointerup = (event) => {
    if (drag && !marquee.hidden) {
      const { x, y, level } = dragged(event);
      chart.zoomTo({ x: x.map(drag.frame.fromX), y: level ? chart.zoom?.y : y.reverse().map(drag.frame.fromY) });
    }
    end();
  };
  canvas.onpointercancel = end;
  canvas.onpointerleave = (event) => event.pointerType === "touch" || chart.point(null);
  canvas.ondblclick = () => chart.zoomTo(null);

  // A plain wheel scrolls the page; a pinch on a touchpad arrives as a wheel with Ctrl.
  const wheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    const factor = Math.exp(Math.max(-30, Math.min(30, event.deltaY)) / 100);
    zoomBy(chart, factor, chart.frame.fromX(event.offsetX), chart.frame.fromY(event.offsetY));
  };
  canvas.addEventListener("wheel", wheel, { passive: false });

  canvas.onkeydown = (event) => {
    const { x, y } = chart.frame;
    const action = {
      "+": () => zoomBy(chart, 0.5),
      "=": () => zoomBy(chart, 0.5),
      "-": () => zoomBy(chart, 2),
      0: () => chart.zoomTo(null),
      ArrowLeft: () => chart.zoomTo({ x: shifted(x, -0.2), y: chart.zoom?.y }),
      ArrowRight: () => chart.zoomTo({ x: shifted(x, 0.2), y: chart.zoom?.y }),
      ArrowUp: () => chart.zoomTo({ x, y: shifted(y, 0.2) }),
      ArrowDown: () => chart.zoomTo({ x, y: shifted(y, -0.2) }),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  };
}
