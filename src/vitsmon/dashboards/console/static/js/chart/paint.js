// Paints a plot on a canvas: graticule, density, limits and traces.

import { numberTicks, timeTicks } from "./scale.js";

export const SERIES_COLOURS = 4;
const DASHES = [[], [], [7, 3], [2, 3]];

/** Where the ranges fall on a canvas of this size, in CSS pixels. */
export function frameOf(width, height, ranges, square) {
  const box = { left: 54, top: 8, width: width - 66, height: height - 32 };
  let { x, y } = ranges;
  if (square) {
    const perPixel = Math.max((x[1] - x[0]) / box.width, (y[1] - y[0]) / box.height);
    const around = ([low, high], pixels) => [-1, 1].map((side) => (low + high + side * pixels * perPixel) / 2);
    [x, y] = [around(x, box.width), around(y, box.height)];
  }
  return {
    ...box,
    x,
    y,
    toX: (value) => box.left + ((value - x[0]) / (x[1] - x[0])) * box.width,
    toY: (value) => box.top + ((y[1] - value) / (y[1] - y[0])) * box.height,
    fromX: (pixel) => x[0] + ((pixel - box.left) / box.width) * (x[1] - x[0]),
    fromY: (pixel) => y[1] - ((pixel - box.top) / box.height) * (y[1] - y[0]),
  };
}

/** The traces that are not masks, each with the number of its colour. */
export function series(plot) {
  const traces = plot.traces.filter((trace) => trace.style !== "mask");
  return traces.map((trace, index) => ({ trace, colour: index % SERIES_COLOURS }));
}

export function paint(canvas, plot, frame) {
  const style = getComputedStyle(canvas);
  const ink = (name) => style.getPropertyValue(`--${name}`);
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.font = `${style.fontSize} ${style.fontFamily}`;
  pen.lineJoin = "round";
  graticule(pen, plot, frame, ink);
  pen.beginPath();
  pen.rect(frame.left, frame.top, frame.width, frame.height);
  pen.clip();
  if (plot.density) density(pen, plot.density, frame, ink("series-0"));
  for (const trace of plot.traces) if (trace.style === "mask") line(pen, trace, frame, ink("mask"), [5, 4], 1);
  for (const limit of plot.limits ?? []) limitLine(pen, limit, frame, ink(limit.level));
  for (const { trace, colour } of series(plot).reverse()) {
    pen.fillStyle = ink(`series-${colour}`);
    if (trace.low) band(pen, trace, frame);
    if (trace.style !== "points") line(pen, trace, frame, pen.fillStyle, DASHES[colour], trace.x.length > frame.width ? 1 : 1.4);
    dots(pen, trace, frame);
  }
}

function graticule(pen, plot, frame, ink) {
  const across = (plot.time ? timeTicks : numberTicks)(frame.x, frame.width / (plot.time ? 70 : 55));
  const bottom = frame.top + frame.height;
  const mark = (rule, label, x, y) => {
    pen.fillStyle = ink("grid");
    pen.fillRect(...rule.map(Math.round));
    pen.fillStyle = ink("muted");
    pen.fillText(label, x, y);
  };
  Object.assign(pen, { textAlign: "center", textBaseline: "top" });
  for (const { value, label } of across) {
    const x = frame.toX(value);
    const inside = Math.min(x, frame.left + frame.width + 10 - pen.measureText(label).width / 2);
    mark([x, frame.top, 1, frame.height], label, inside, bottom + 7);
  }
  Object.assign(pen, { textAlign: "right", textBaseline: "middle" });
  for (const { value, label } of numberTicks(frame.y, frame.height / 24)) {
    const y = frame.toY(value);
    mark([frame.left, y, frame.width, 1], label, frame.left - 6, y);
  }
  pen.strokeStyle = ink("line");
  pen.strokeRect(frame.left + 0.5, frame.top + 0.5, frame.width, frame.height);
}

/** The index ranges between the gaps, which are null values. */
function runs(trace) {
  const found = [];
  trace.y.forEach((value, index) => {
    if (value === null) return;
    if (found.at(-1)?.[1] === index - 1) found.at(-1)[1] = index;
    else found.push([index, index]);
  });
  return found;
}

function line(pen, trace, frame, colour, dashes, width) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.beginPath();
  for (const [first, last] of runs(trace)) {
    pen.moveTo(frame.toX(trace.x[first]), frame.toY(trace.y[first]));
    for (let at = first + 1; at <= last; at++) pen.lineTo(frame.toX(trace.x[at]), frame.toY(trace.y[at]));
  }
  pen.stroke();
}

function band(pen, trace, frame) {
  pen.globalAlpha = 0.22;
  pen.beginPath();
  for (const [first, last] of runs(trace)) {
    pen.moveTo(frame.toX(trace.x[first]), frame.toY(trace.low[first]));
    for (let at = first; at <= last; at++) pen.lineTo(frame.toX(trace.x[at]), frame.toY(trace.high[at]));
    for (let at = last; at >= first; at--) pen.lineTo(frame.toX(trace.x[at]), frame.toY(trace.low[at]));
  }
  pen.fill();
  pen.globalAlpha = 1;
}

function dots(pen, trace, frame) {
  const radius = trace.x.length > 60 ? 1.4 : 3;
  pen.beginPath();
  for (const [first, last] of runs(trace)) {
    if (trace.style === "line" && first !== last) continue;
    for (let at = first; at <= last; at++) {
      const [x, y] = [frame.toX(trace.x[at]), frame.toY(trace.y[at])];
      pen.moveTo(x + radius, y);
      pen.arc(x, y, radius, 0, 2 * Math.PI);
    }
  }
  pen.fill();
}

function limitLine(pen, { value, label, level }, frame, colour) {
  line(pen, { x: frame.x, y: [value, value] }, frame, colour, level === "alarm" ? [] : [5, 4], 1);
  const [y, caution] = [frame.toY(value), level === "caution"];
  const below = y < frame.top + 16;
  Object.assign(pen, { fillStyle: colour, textAlign: caution ? "right" : "left" });
  pen.textBaseline = below ? "top" : "bottom";
  pen.fillText(label, caution ? frame.left + frame.width - 5 : frame.left + 6, y + (below ? 4 : -2));
}

function density(pen, { counts, x_range: x, y_range: y }, frame, colour) {
  if (!counts[0]?.length) return;
  const cells = new OffscreenCanvas(counts[0].length, counts.length);
  const brush = cells.getContext("2d");
  const most = counts.flat().reduce((a, b) => Math.max(a, b), 1);
  brush.fillStyle = colour;
  counts.forEach((row, up) => {
    row.forEach((count, across) => {
      // On a log scale with a floor, the one stray sample that closes an eye still shows.
      brush.globalAlpha = count ? 0.2 + (0.8 * Math.log(count)) / Math.log(most + 1) : 0;
      brush.fillRect(across, counts.length - 1 - up, 1, 1);
    });
  });
  const [left, top] = [frame.toX(x[0]), frame.toY(y[1])];
  pen.drawImage(cells, left, top, frame.toX(x[1]) - left, frame.toY(y[0]) - top);
}
