// Draws the dashboard's charts as SVG. Text only ever goes in through textContent.

import {percent} from './format.js';
import {WINDOW_MS} from './history.js';

const WIDTH = 380;
const LEFT = 36;
const RIGHT = WIDTH - 2;
const TOP = 12;

function shape(tag, attributes, text = '') {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.textContent = text;
  return node;
}

const add = (svg, ...description) => svg.append(shape(...description));

/** Clears the chart and draws a grid of percentages. Returns the scales, for x and y from 0 to 1. */
function frame(svg, height) {
  const bottom = height - 16;
  svg.replaceChildren();
  svg.setAttribute('viewBox', `0 0 ${WIDTH} ${height}`);
  const scale = {x: share => LEFT + share * (RIGHT - LEFT), y: share => bottom - share * (bottom - TOP)};
  for (const share of [0, 0.5, 1]) {
    add(svg, 'line', {x1: LEFT, x2: RIGHT, y1: scale.y(share), y2: scale.y(share)});
    add(svg, 'text', {x: LEFT - 5, y: scale.y(share) + 3, 'text-anchor': 'end'}, `${100 * share}%`);
  }
  return scale;
}

/** A null point breaks the line. */
function line(svg, series, points) {
  const d = points.map((point, i) => point ? `${points[i - 1] ? 'L' : 'M'}${point}h0` : '').join('');
  add(svg, 'path', {class: `s${series}`, d});
}

/** Takes times, oldest first. The axis grows with the history, so that a page just opened is not mostly empty. */
function timeScale(times) {
  const end = times.at(-1) ?? 0;
  const span = [WINDOW_MS / 4, WINDOW_MS / 2].find(ms => end - (times[0] ?? 0) <= ms) ?? WINDOW_MS;
  return {span, share: time => 1 - (end - time) / span};
}

/** Labels the axis for these times, and returns the x of a time. */
function timeAxis(svg, height, scale, times) {
  const {span, share} = timeScale(times);
  [`${span / 1000} s ago`, `${span / 2000} s`, 'now'].forEach((text, i) =>
    add(svg, 'text', {x: scale.x(i / 2), y: height - 3, 'text-anchor': ['start', 'middle', 'end'][i]}, text));
  return time => scale.x(share(time));
}

const pointsOf = (samples, field, x, y) => samples.map(sample => Number.isFinite(sample[field]) ? [x(sample.time), y(sample[field])] : null);

export function drawHitRatio(svg, samples) {
  const height = 84;
  const scale = frame(svg, height);
  const x = timeAxis(svg, height, scale, samples.map(sample => sample.time));
  line(svg, 0, pointsOf(samples, 'hitRatio', x, scale.y));
}

/** Returns a chart of one field without axes, which stretches to its box. */
export function sparkline(samples, field, max, series) {
  const svg = shape('svg', {viewBox: '0 0 100 100', preserveAspectRatio: 'none', 'aria-hidden': true});
  const {share} = timeScale(samples.map(sample => sample.time));
  line(svg, series, pointsOf(samples, field, time => 100 * share(time), value => 100 - 100 * value / max));
  return svg;
}

/** Stacks bands, each a map from time to share. */
export function drawShares(svg, bands) {
  const height = 100;
  const scale = frame(svg, height);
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
export function drawCurve(svg, sizes, capacity, label) {
  const height = 100;
  const scale = frame(svg, height);
  const points = sizes.map((point, i) => [scale.x((i + 0.5) / sizes.length), scale.y(point.hitRatio)]);
  line(svg, 0, points);
  sizes.forEach((point, i) => {
    const [x, y] = points[i];
    const current = point.size === capacity;
    if (current) {
      add(svg, 'line', {class: 'now', x1: x, x2: x, y1: y, y2: scale.y(0)});
    }
    add(svg, 'circle', {class: current ? 's1' : 's0', cx: x, cy: y, r: current ? 4 : 2.5});
    add(svg, 'text', {x, y: y - 6, 'text-anchor': 'middle'}, percent(point.hitRatio));
    add(svg, 'text', {x, y: height - 3, 'text-anchor': 'middle'}, label(point.size) + (current ? ' (now)' : ''));
  });
}
