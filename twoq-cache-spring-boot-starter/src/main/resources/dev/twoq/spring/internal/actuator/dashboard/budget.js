// The memory budget: who has how much of it, now and over time. Names stay text.

import {bytes, drawShares, percent, seconds} from './charts.js';

/** So many of the largest caches have a colour and a row. The rest are one band. */
const NAMED = 4;

const sum = (caches, read) => caches.reduce((total, cache) => total + (read(cache) ?? 0), 0);

/** The memory follows the latest loads, and not the mean since start-up. */
const latestLoad = ({cache, samples}) =>
  samples.findLast(sample => Number.isFinite(sample.loadSeconds))?.loadSeconds ?? cache.stats.meanLoadSeconds;

export class Budget {
  constructor() {
    this.root = document.getElementById('budget');
  }

  /** Takes {name, cache, samples} for each cache. */
  show(entries) {
    const sharing = entries.filter(({cache}) => cache.share !== undefined);
    this.root.hidden = sharing.length === 0;
    const largest = sharing.toSorted((a, b) => b.cache.share - a.cache.share);
    // By name, so that the bands do not change places as they cross.
    const named = sharing.filter(entry => largest.indexOf(entry) < NAMED);
    const rest = largest.slice(NAMED);
    const bands = named.map(entry => [entry]).concat(rest.length ? [rest] : []);
    const first = largest[0]?.cache;
    this.root.querySelector('p').textContent = first?.share
      ? `${bytes(sum(sharing, ({cache}) => cache.bytes))} of ${bytes(first.capacity / first.share)} in use`
      : 'Nothing has been cached yet';
    this.root.querySelector('tbody').replaceChildren(...bands.map((band, i) => this.row(band, i)));
    drawShares(this.root.querySelector('svg'), bands.map(band => this.overTime(band)));
  }

  /** Returns the band's share at each time. */
  overTime(band) {
    const shares = new Map();
    band.forEach(({samples}) => samples.forEach(({time, share}) => shares.set(time, (shares.get(time) ?? 0) + (share ?? 0))));
    return shares;
  }

  row(band, series) {
    const caches = band.map(({cache}) => cache);
    const one = band.length === 1;
    const row = document.createElement('tr');
    row.append(Object.assign(document.createElement('th'),
      {scope: 'row', className: `s${series}`, textContent: one ? band[0].name : `${band.length} others`}));
    [
      bytes(sum(caches, cache => cache.bytes)),
      percent(sum(caches, cache => cache.share)),
      one ? seconds(latestLoad(band[0])) : '',
      seconds(sum(caches, cache => cache.stats.savedLoadSeconds)),
    ].forEach(text => Object.assign(row.insertCell(), {className: 'figure', textContent: text}));
    return row;
  }
}
