// What a cache holds, and a bar for each of its queues.

import {element} from './dom.js';
import {bytes, count, percent, whole} from './format.js';
import {unitOf} from './units.js';

export function held(cache) {
  const entries = count(cache.size, 'entry', 'entries');
  if (cache.share !== undefined) {
    return `${entries} in ${bytes(cache.bytes)}, with ${percent(cache.share)} of the budget`;
  }
  if (cache.bytes !== undefined) {
    return `${entries} in ${bytes(cache.bytes)} of ${bytes(cache.capacity)}`;
  }
  return cache.weight === undefined
    ? `${whole(cache.size)} of ${count(cache.capacity, 'entry', 'entries')}`
    : `${entries}, with a weight of ${whole(cache.weight)} of ${whole(cache.capacity)}`;
}

/** Returns three cells for each queue: its name, its bar with a mark at the target, and its figures. */
export function queueCells(cache) {
  const {amount} = unitOf(cache);
  return Object.entries(cache.queues).flatMap(([name, queue]) => {
    const share = size => `${100 * size / Math.max(1, cache.capacity, queue.target, queue.size)}%`;
    const bar = element('div', name === 'ghost' ? 'bar ghost' : 'bar');
    bar.appendChild(element('b')).style.width = share(queue.size);
    bar.appendChild(element('i')).style.left = share(queue.target);
    return [element('span', '', name), bar, element('span', 'amount', `${amount(queue.size)} · target ${amount(queue.target)}`)];
  });
}
