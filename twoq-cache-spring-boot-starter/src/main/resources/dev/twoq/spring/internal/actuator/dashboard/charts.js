// Draws the dashboard's line charts as SVG. Text only ever goes in through textContent.

const WIDTH = 380;
const LEFT = 36;
const RIGHT = WIDTH - 20;
const TOP = 12;

export const WINDOW_MS = 120_000;

const compactFormat = new Intl.NumberFormat('en', {notation: 'compact', maximumFractionDigits: 1});
export const compact = number => compactFormat.format(number);
export const percent = ratio => `${(100 * ratio).toFixed(1)}%`;

/** Gives a figure in the largest of some units that it fills. */
const inUnits = units => value => {
  const [unit, size] = units.findLast(([, each]) => value >= each) ?? units[0];
  return `${Number((value / size).toFixed(value / size < 100 ? 1 : 0)).toLocaleString('en')} ${unit}`;
};
export const bytes = inUnits([['B', 1], ['KB', 2 ** 10], ['MB', 2 ** 20], ['GB', 2 ** 30]]);
export const seconds = inUnits([['µs', 1e-6], ['ms', 1e-3], ['s', 1], ['min', 60], ['h', 3600]]);

function add(svg, tag, attributes, text = '') {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.textContent = text;
  svg.append(node);
}

/** Clears the chart and draws its grid. Returns the scales, for x from 0 to 1 and y from 0 to max. */
function frame(svg, height, max, label) {
  const bottom = height - 16;
  svg.replaceChildren();
  svg.setAttribute('viewBox', `0 0 ${WIDTH} ${height}`);
  const scale = {x: share => LEFT + share * (RIGHT - LEFT), y: value => bottom - value / max * (bottom - TOP)};
  for (const value of [0, max / 2, max]) {
    add(svg, 'line', {x1: LEFT, x2: RIGHT, y1: scale.y(value), y2: scale.y(value)});
    add(svg, 'text', {x: LEFT - 5, y: scale.y(value) + 3, 'text-anchor': 'end'}, label(value));
  }
  return scale;
}

/** A null point breaks the line. */
function line(svg, series, points) {
  const d = points.map((point, i) => point ? `${points[i - 1] ? 'L' : 'M'}${point}h0` : '').join('');
  add(svg, 'path', {class: `s${series}`, d});
}

/** Labels the axis for these times, oldest first, and returns the x of a time. */
function timeAxis(svg, height, scale, times) {
  const end = times.at(-1) ?? 0;
  // The axis grows with the history, so that a page just opened is not mostly empty.
  const span = [WINDOW_MS / 4, WINDOW_MS / 2].find(ms => end - (times[0] ?? 0) <= ms) ?? WINDOW_MS;
  [`${span / 1000} s ago`, `${span / 2000} s`, 'now'].forEach((text, i) =>
    add(svg, 'text', {x: scale.x(i / 2), y: height - 3, 'text-anchor': ['start', 'middle', 'end'][i]}, text));
  return time => scale.x(1 - (end - time) / span);
}

function overTime(svg, height, samples, fields, max, label) {
  const scale = frame(svg, height, max, label);
  const x = timeAxis(svg, height, scale, samples.map(sample => sample.time));
  fields.forEach((field, series) => line(svg, series, samples.map(sample =>
    Number.isFinite(sample[field]) ? [x(sample.time), scale.y(sample[field])] : null)));
}

const wholePercent = ratio => `${100 * ratio}%`;

export function drawHitRatio(svg, samples) {
  overTime(svg, 100, samples, ['hitRatio'], 1, wholePercent);
}

export function drawFlows(svg, samples, fields) {
  const peak = Math.max(2, ...samples.flatMap(sample => fields.map(field => sample[field] || 0)));
  const magnitude = 10 ** Math.floor(Math.log10(peak));
  overTime(svg, 80, samples, fields, Math.ceil(peak / magnitude) * magnitude, compact);
}

/** Stacks bands, each a map from time to share. */
export function drawShares(svg, bands) {
  const height = 100;
  const scale = frame(svg, height, 1, wholePercent);
  const times = [...new Set(bands.flatMap(band => [...band.keys()]))].sort((a, b) => a - b);
  const x = timeAxis(svg, height, scale, times);
  const edge = levels => levels.map((level, i) => [x(times[i]), scale.y(Math.min(1, level))]);
  let below = times.map(() => 0);
  bands.forEach((band, series) => {
    const above = times.map((time, i) => below[i] + (band.get(time) ?? 0));
    add(svg, 'polygon', {class: `s${series}`, points: [...edge(above), ...edge(below).reverse()].join(' ')});
    below = above;
  });
}

/** The sizes double from one to the next, so even spacing is a logarithmic axis. */
export function drawCurve(svg, sizes, capacity) {
  const height = 100;
  const scale = frame(svg, height, 1, wholePercent);
  const points = sizes.map((point, i) => [scale.x((i + 0.3) / (sizes.length - 0.4)), scale.y(point.hitRatio)]);
  line(svg, 0, points);
  sizes.forEach((point, i) => {
    const [x, y] = points[i];
    const current = point.size === capacity;
    if (current) {
      add(svg, 'line', {class: 'now', x1: x, x2: x, y1: y, y2: scale.y(0)});
    }
    add(svg, 'circle', {class: current ? 's1' : 's0', cx: x, cy: y, r: current ? 4 : 2.5});
    add(svg, 'text', {x, y: y - 6, 'text-anchor': 'middle'}, percent(point.hitRatio));
    add(svg, 'text', {x, y: height - 3, 'text-anchor': 'middle'}, compact(point.size) + (current ? ' (now)' : ''));
  });
}
