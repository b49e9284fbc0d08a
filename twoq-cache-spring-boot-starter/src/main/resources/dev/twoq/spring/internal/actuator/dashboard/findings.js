// The application's caching bugs, and what verify has measured.

import {element, wrappable} from './dom.js';
import {percent, whole} from './format.js';

function item({code, cache, method, message}) {
  const place = element('span', 'muted');
  place.append(...wrappable(` ${method} · cache ${cache}`));
  const row = element('li');
  row.append(element('strong', 'code', code), place, element('p', '', message));
  return row;
}

export class FindingList {
  constructor(list) {
    this.list = list;
  }

  /** Leaves an unchanged list alone, so that a selection in it survives. */
  show(findings) {
    const text = JSON.stringify(findings);
    if (text !== this.shown) {
      this.shown = text;
      this.list.replaceChildren(...findings.map(item));
    }
  }
}

/** Takes the cache's verify field, which it may lack. */
export function staleness(verify) {
  return verify?.verified === 0
    ? 'No hit has been verified yet.'
    : verify && `${percent(verify.staleRatio)} ± ${percent(verify.error)} of ${whole(verify.verified)} verified hits were stale.`;
}

/** Returns lines that show how staleness grows with age, and what other TTLs would give. */
export function stalenessByAge(verify) {
  return verify?.verified > 0 && [
    verify.stale > 0 && verify.byAge.length > 0 && `Stale by age: ${verify.byAge.map(band => `up to ${band.upTo} ${percent(band.staleRatio)}`).join(' · ')}`,
    ...verify.ttls.map(each => `With ttl ${each.ttl}: about ${percent(each.hitRatio)} hits, ${percent(each.staleRatio)} of them stale`),
  ].filter(Boolean).join('\n');
}
