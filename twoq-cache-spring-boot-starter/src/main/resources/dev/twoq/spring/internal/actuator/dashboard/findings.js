// The application's caching bugs, and what verify has measured. Names and messages stay text.

import {percent} from './charts.js';

function element(tag, className, text) {
  return Object.assign(document.createElement(tag), {className, textContent: text});
}

function item({code, cache, method, message}) {
  const row = document.createElement('li');
  row.append(element('strong', 'code', code), element('span', 'muted', ` ${method} · cache ${cache}`), element('p', '', message));
  return row;
}

export class Findings {
  root = document.getElementById('findings');

  /** Leaves an unchanged list alone, so that a selection in it survives. */
  show(findings) {
    const text = JSON.stringify(findings);
    if (text !== this.shown) {
      this.shown = text;
      this.root.hidden = findings.length === 0;
      this.root.querySelector('h2').textContent = findings.length === 1 ? '1 caching bug' : `${findings.length} caching bugs`;
      this.root.querySelector('ul').replaceChildren(...findings.map(item));
    }
  }
}

/** Returns the lines for a card. Takes the cache's verify field, which it may lack. */
export function staleness(verify) {
  if (!verify) {
    return '';
  }
  if (verify.verified === 0) {
    return 'No hit has been verified yet.';
  }
  return [
    `${percent(verify.staleRatio)} ± ${percent(verify.error)} of ${verify.verified.toLocaleString('en')} verified hits were stale.`,
    verify.stale > 0 && verify.byAge.length > 0 && `By age: ${verify.byAge.map(band => `up to ${band.upTo} ${percent(band.staleRatio)}`).join(' · ')}`,
    ...verify.ttls.map(each => `With ttl ${each.ttl}: about ${percent(each.hitRatio)} hits, ${percent(each.staleRatio)} of them stale`),
  ].filter(Boolean).join('\n');
}
