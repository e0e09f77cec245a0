// Ranges and their ticks, for numbers and for times in Unix seconds.

const TIME_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];
const DAY = 86400;

/** The range that holds every finite value, widened by a share of itself at each end. */
export function extent(lists, margin = 0) {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (!Number.isFinite(value)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  if (low > high) return [0, 1];
  const pad = high > low ? (high - low) * margin : Math.abs(low) * 0.01 || 1;
  return [low - pad, high + pad];
}

export function zoomed([low, high], factor, centre = (low + high) / 2) {
  return [centre + (low - centre) * factor, centre + (high - centre) * factor];
}

export function shifted([low, high], share) {
  return [low + (high - low) * share, high + (high - low) * share];
}

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * [1, 2, 5, 10].find((each) => each * power >= least * 0.999);
}

function multiples([low, high], step, offset = 0) {
  const first = Math.ceil((low - offset) / step);
  const count = Math.min(100, Math.floor((high - offset) / step) - first + 1);
  return Array.from({ length: Math.max(0, count) }, (_, index) => (first + index) * step + offset);
}

/** `value` with just the digits that tell it from its neighbour at `step`. */
export function rounded(value, step) {
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  if (Math.abs(value) < step / 2) return "0";
  const text = decimals > 4 && Math.abs(value) < 0.01 ? (+value.toPrecision(3)).toExponential() : null;
  return (text ?? value.toFixed(Math.min(decimals, 12))).replace("-", "−");
}

export function numberTicks(range, most) {
  const step = roundStep((range[1] - range[0]) / Math.max(2, most));
  return multiples(range, step).map((value) => ({ value, label: rounded(value, step) }));
}

export function timeTicks(range, most) {
  const least = (range[1] - range[0]) / Math.max(2, most);
  const step = TIME_STEPS.find((each) => each >= least) ?? DAY * Math.max(1, roundStep(least / DAY));
  const offset = new Date(range[1] * 1000).getTimezoneOffset() * 60;
  return multiples(range, step, offset).map((value) => {
    const date = new Date(value * 1000);
    const time = date.toTimeString();
    const year = step > 40 * DAY ? "numeric" : undefined;
    const day = date.toLocaleDateString("en-GB", { day: "numeric", month: "short", year });
    const whole = step >= DAY || time.startsWith("00:00:00");
    return { value, label: whole ? day : time.slice(0, step < 60 ? 8 : 5) };
  });
}
