// A zoomable chart of a plot: a View of the API, or a series with `time`, `x_range` and `limits`.

import { h, render } from "../dom.js";
import { moment } from "../format.js";
import { icon } from "../parts/state.js";
import { HELP, listen, zoomBy } from "./gestures.js";
import { frameOf, paint, series } from "./paint.js";
import { extent, rounded } from "./scale.js";

const charts = new WeakMap();
const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (target.isConnected) charts.get(target.parentNode).repaint();
    else sizes.unobserve(target);
  }
});

/** The zoom outlives new data. With `onZoom`, the caller sets the range of x and fetches it afresh. */
export function chart(plot, onZoom) {
  const draw = (element) => {
    if (!charts.has(element)) charts.set(element, new Chart(element));
    charts.get(element).show(plot, onZoom);
  };
  return h("figure.chart", { key: plot.id, "data-view": plot.id, draw });
}

export function repaintCharts() {
  for (const element of document.querySelectorAll(".chart")) charts.get(element)?.repaint();
}

class Chart {
  zoom = null;

  constructor(element) {
    this.element = element;
  }

  show(plot, onZoom) {
    this.onZoom = onZoom;
    if (plot === this.plot) return;
    this.plot = plot;
    this.describe();
    if (!this.canvas) {
      const area = this.element.querySelector(".area");
      [this.canvas, this.marquee, this.cursor] = area.children;
      listen(this);
      sizes.observe(area);
    }
    this.repaint();
  }

  zoomTo(zoom) {
    const usable = (range) => !range || range[1] - range[0] > 1e-9 * Math.max(1e-6, Math.abs(range[0]));
    if (zoom && !(usable(zoom.x) && usable(zoom.y))) return;
    this.zoom = zoom;
    this.onZoom?.(zoom?.x ?? null);
    this.describe();
    this.repaint();
  }

  enlarge() {
    this.element.classList.toggle("large");
    this.element.scrollIntoView({ block: "nearest" });
  }

  describe() {
    const { plot } = this;
    const tool = (label, text, onclick, disabled) =>
      h("button.quiet", { type: "button", "aria-label": `${label}: ${plot.title}`, onclick, disabled }, text);
    const masks = new Set(plot.traces.filter((each) => each.style === "mask").map((each) => each.label));
    const keys = [
      ...series(plot).map(({ trace, colour }) => [`series-${colour} ${trace.style}`, trace.label]),
      ...[...masks].map((label) => ["mask", label]),
    ].filter(([, label]) => label);
    render(
      this.element,
      h("figcaption", h("h3", plot.title),
        h("span.tools",
          tool("Zoom in", "+", () => zoomBy(this, 0.5)),
          tool("Zoom out", "−", () => zoomBy(this, 2)),
          tool("Reset zoom", "Reset", () => this.zoomTo(null), !this.zoom),
          h("button.quiet.enlarge", { type: "button", "aria-label": `Enlarge: ${plot.title}`, title: "Enlarge", onclick: () => this.enlarge() }, icon("enlarge")))),
      h("div.legend", plot.y_label === "°" ? "degrees" : plot.y_label, h("span.readout", { draw() {} })),
      h("div.area",
        h("canvas", { tabindex: 0, role: "img", "aria-label": `${plot.title}. ${HELP}` }),
        h("div.marquee", { hidden: true }),
        h("div.cursor", { hidden: true })),
      h("div.legend",
        keys.length > 1 && keys.map(([kind, label]) => h("span.key", { class: kind }, label)),
        h("span.axis", plot.x_label)),
    );
  }

  ranges() {
    const { traces, density, square, x_range, y_range } = this.plot;
    const x = this.zoom?.x ?? x_range ?? extent([...traces.map((each) => each.x), density?.x_range ?? []], this.margin());
    const inView = (trace) => (values) =>
      square ? values : values.filter((_, at) => trace.x[at] >= x[0] && trace.x[at] <= x[1]);
    const heights = traces.flatMap((each) => [each.y, each.low ?? [], each.high ?? []].map(inView(each)));
    const fitted = extent([...heights, density?.y_range ?? []], density ? 0 : 0.08);
    if (this.zoom) return { x, y: this.zoom.y ?? (heights.some((each) => each.length) ? fitted : this.frame.y) };
    return { x, y: y_range ?? fitted };
  }

  margin() {
    return this.plot.square || this.plot.traces.some((each) => each.style.includes("points")) ? 0.04 : 0;
  }

  repaint() {
    const { canvas } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    if (!width) return;
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    this.frame = frameOf(width, height, this.ranges(), this.plot.square);
    canvas.dataset.range = this.frame.x.join(" ");
    paint(canvas, this.plot, this.frame);
    this.point(...(this.pointer ?? [null]));
  }

  /** Marks the sample nearest to the pointer, and shows its value. */
  point(left, top) {
    const { frame, plot, cursor } = this;
    this.pointer = left === null ? null : [left, top];
    let best = null;
    for (const { trace } of this.pointer ? series(plot) : []) {
      trace.y.forEach((y, at) => {
        const [across, up] = [frame.toX(trace.x[at]), frame.toY(y)];
        const inside = y !== null && across >= frame.left && up >= frame.top && up <= frame.top + frame.height;
        const distance = Math.hypot(across - left, (up - top) * (plot.square ? 1 : 0.1));
        if (inside && distance < (best?.distance ?? 40)) best = { distance, x: trace.x[at], y, across, up };
      });
    }
    cursor.hidden = !best;
    if (best) Object.assign(cursor.style, { left: `${best.across}px`, top: `${best.up}px` });
    const fine = (value, [low, high]) => rounded(value, (high - low) / 500);
    const text = best && `${plot.time ? moment(best.x) : fine(best.x, frame.x)}, ${fine(best.y, frame.y)}`;
    this.element.querySelector(".readout").textContent = text ?? "";
  }
}
