// The advisor's part of a card: its recommendation in plain view, and its estimates among the details.

import {drawCurve} from './charts.js';
import {setText} from './dom.js';
import {percent, whole} from './format.js';
import {isAddressable, readAdvice} from './server.js';
import {unitOf} from './units.js';

const REFRESH_MS = 3000;

function status(advice) {
  if (!advice.enabled) {
    return 'Set advisor: true on this cache to see what other sizes and policies would give.';
  }
  if (!advice.ready) {
    return 'The advisor has not seen enough traffic yet.';
  }
  return `${advice.recommendation ? '' : 'No change is clearly better than the present settings. '}`
    + `Expected hit ratios by size and by policy, over the last ${whole(advice.lookups)} look-ups:`;
}

function recommendation({recommendation: best, hitRatio, lookups}, unit) {
  const change = [
    'size' in best && `size ${unit.amount(best.size)}`,
    'policy' in best && `policy ${best.policy}`,
    'recentRatio' in best && `recent ratio ${best.recentRatio}`,
    'ghostRatio' in best && `ghost ratio ${best.ghostRatio}`,
  ].filter(Boolean).join(', ');
  return `With ${change}, about ${percent(best.hitRatio)} of the last ${whole(lookups)} look-ups would have hit, `
    + `in place of ${percent(hitRatio)}. That is ${whole(best.loadsSaved)} fewer loads.`;
}

export class Advice {
  askedAt = -Infinity;

  /** propose(change) offers a recommendation to the operator. */
  constructor(name, card, propose) {
    this.name = name;
    this.part = selector => card.querySelector(selector);
    this.part('.follow').addEventListener('click', () => propose(this.best));
  }

  async show(cache, writable) {
    this.part('.follow').hidden = !writable;
    const settings = JSON.stringify(cache.settings);
    if (!isAddressable(this.name)) {
      this.draw({note: 'Advice and controls need a name that can stand in a URL path.'}, cache);
    } else if (settings !== this.settings || performance.now() - this.askedAt >= REFRESH_MS) {
      this.settings = settings;
      this.askedAt = performance.now();
      this.draw(await readAdvice(this.name).catch(() => ({note: 'The advice could not be fetched.'})), cache);
    }
  }

  /** Takes the endpoint's advice, or {note} when there is none to be had. */
  draw(advice, cache) {
    this.best = advice.recommendation;
    if (!this.best && this.part('.follow') === document.activeElement) {
      this.part('h2').focus({preventScroll: true});
    }
    this.part('.recommendation').hidden = !this.best;
    setText(this.part('.recommendation p'), this.best && recommendation(advice, unitOf(cache)));
    setText(this.part('.advice'), advice.note ?? status(advice));
    setText(this.part('.alternatives'), advice.policies?.map(each => `${each.policy} ${percent(each.hitRatio)}`).join(' · '));
    setText(this.part('.yaml'), this.best?.yaml);
    this.part('.curve').toggleAttribute('hidden', !advice.ready);
    if (advice.ready) {
      drawCurve(this.part('.curve'), advice.sizes, cache.capacity, unitOf(cache).short);
    }
  }
}
