// One cache's card. Names come from applications and perhaps from their users, so they stay text.

import {bytes, compact, drawCurve, drawFlows, drawHitRatio, percent, seconds} from './charts.js';
import {staleness} from './findings.js';

export const FLOWS = ['misses', 'evictions', 'promotions', 'ghostHits'];
const SETTINGS = {size: 'size', policy: 'policy', recentRatio: 'recent ratio', ghostRatio: 'ghost ratio'};
const whole = number => number.toLocaleString('en');
const kebab = name => name.replace(/[A-Z]/g, capital => `-${capital.toLowerCase()}`);

function element(tag, className, text = '') {
  return Object.assign(document.createElement(tag), {className, textContent: text});
}

function held(cache) {
  if (cache.share !== undefined) {
    return `${whole(cache.size)} entries in ${bytes(cache.bytes)}, with ${percent(cache.share)} of the budget`;
  }
  if (cache.bytes !== undefined) {
    return `${whole(cache.size)} entries in ${bytes(cache.bytes)} of ${bytes(cache.capacity)}`;
  }
  return cache.weight === undefined
    ? `${whole(cache.size)} of ${whole(cache.capacity)} entries`
    : `${whole(cache.size)} entries weighing ${compact(cache.weight)} of ${compact(cache.capacity)}`;
}

export class Card {
  /** send(method, body, query) makes a request for this cache, and throws an Error with a message to show. */
  constructor(name, policies, send, close) {
    this.root = document.getElementById('card').content.firstElementChild.cloneNode(true);
    this.send = send;
    this.form = this.part('.tuning');
    this.eviction = this.part('.eviction');
    this.part('h2').textContent = name;
    this.part('.legend').append(...FLOWS.map((flow, i) => element('span', `s${i}`, flow.replace('Hits', ' hits'))));
    this.form.elements.policy.append(new Option('keep', ''), ...policies.map(policy => new Option(policy)));
    this.form.addEventListener('submit', event => {
      event.preventDefault();
      this.apply(Object.fromEntries([...new FormData(this.form)].filter(([, value]) => value.trim())));
    });
    this.eviction.addEventListener('submit', event => {
      event.preventDefault();
      this.act('Evicted, if it was there.', 'DELETE', undefined, `?key=${encodeURIComponent(this.eviction.elements.key.value)}`);
    });
    this.part('.clear').addEventListener('click', () => confirm(`Clear ${name}?`) && this.act('Cleared.', 'DELETE'));
    this.part('.switch').addEventListener('click', () => {
      if (!this.enabled) {
        this.act('Switched on, on this instance, until restart.', 'POST', {enabled: true});
      } else if (confirm(`Switch ${name} off? It is emptied, and every call runs the method.`)) {
        this.act('Switched off, on this instance, until restart.', 'POST', {enabled: false});
      }
    });
    this.part('.follow').addEventListener('click', () => this.apply(this.recommended));
    this.part('.close').addEventListener('click', close);
    this.showAdvice({note: 'Loading…'});
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  /** Leaves unchanged text alone, so that a selection in it survives. */
  setText(selector, text) {
    const node = this.part(selector);
    node.hidden = !text;
    if (node.textContent !== text) {
      node.textContent = text;
    }
  }

  apply(tuning) {
    this.act('Applied. It lasts until restart.', 'POST', tuning);
  }

  async act(success, ...request) {
    try {
      await this.send(...request);
      this.form.reset();
      this.eviction.reset();
      this.report(success, false);
    } catch (error) {
      this.report(error.message, true);
    }
  }

  report(text, failed) {
    this.setText('.outcome', text);
    this.part('.outcome').classList.toggle('failed', failed);
  }

  show(cache, samples, writable, closable) {
    this.enabled = cache.enabled;
    this.capacity = cache.capacity;
    this.writable = writable;
    const lookups = cache.stats.hits + cache.stats.misses;
    const latest = samples.at(-1)?.hitRatio;
    const {meanLoadSeconds, savedLoadSeconds} = cache.stats;
    this.setText('.policy', cache.policy);
    this.setText('.ratio', !cache.enabled ? 'off' : Number.isFinite(latest) ? percent(latest) : samples.length ? 'idle' : '…');
    this.setText('.facts', [
      held(cache),
      lookups ? `${percent(cache.stats.hitRatio)} of ${compact(lookups)} look-ups hit` : 'no look-ups yet',
      meanLoadSeconds && `a load takes ${seconds(meanLoadSeconds)}, and hits have saved ${seconds(savedLoadSeconds)}`,
    ].filter(Boolean).join(' · '));
    this.showQueues(cache);
    this.setText('.staleness', staleness(cache.verify));
    drawHitRatio(this.part('.history'), samples);
    drawFlows(this.part('.flows'), samples, FLOWS);
    this.root.classList.toggle('off', !cache.enabled);
    this.setText('.settings pre', Object.entries(cache.settings).map(([name, value]) => `${kebab(name)}: ${value}`).join('\n'));
    this.setText('.switch', cache.enabled ? 'Switch off' : 'Switch on');
    this.part('.close').hidden = !closable;
    this.form.hidden = !writable;
    this.eviction.hidden = !writable;
    this.form.elements.size.disabled = cache.share !== undefined;
    this.form.elements.size.placeholder = cache.share === undefined ? cache.capacity : 'shared';
    for (const ratio of ['recentRatio', 'ghostRatio']) {
      this.form.elements[ratio].placeholder = cache[ratio]?.toFixed(2) ?? '';
    }
  }

  showQueues(cache) {
    this.part('.queues').replaceChildren(...Object.entries(cache.queues).flatMap(([name, queue]) => {
      const share = amount => `${100 * amount / Math.max(1, cache.capacity, queue.target)}%`;
      const bar = element('div', name === 'ghost' ? 'bar ghost' : 'bar');
      bar.appendChild(element('b', '')).style.width = share(queue.size);
      bar.appendChild(element('i', '')).style.left = share(queue.target);
      return [element('span', '', name), bar, element('span', 'amount', `${whole(queue.size)} · target ${whole(queue.target)}`)];
    }));
  }

  /** Takes the endpoint's advice, or {note} when there is none to be had. */
  showAdvice(advice) {
    const best = advice.recommendation;
    this.recommended = best && Object.fromEntries(Object.keys(SETTINGS).filter(key => key in best).map(key => [key, best[key]]));
    this.part('.curve').toggleAttribute('hidden', !advice.ready);
    if (advice.ready) {
      drawCurve(this.part('.curve'), advice.sizes, this.capacity);
    }
    this.setText('.alternatives', (advice.policies ?? []).map(each => `${each.policy} ${percent(each.hitRatio)}`).join(' · '));
    this.setText('.advice', advice.note ?? this.sentence(advice));
    this.setText('.yaml', best?.yaml ?? '');
    this.part('.follow').hidden = !best || !this.writable;
  }

  sentence(advice) {
    const best = advice.recommendation;
    if (!advice.enabled) {
      return 'Set advisor: true on this cache to see what other sizes and policies would give.';
    }
    if (!advice.ready) {
      return 'The advisor has not seen enough traffic yet.';
    }
    if (!best) {
      return 'No change is clearly better than the present settings.';
    }
    const change = Object.entries(this.recommended).map(([key, value]) => `${SETTINGS[key]} ${value}`).join(', ');
    return `With ${change}, expect ${percent(best.hitRatio)} in place of ${percent(advice.hitRatio)}: `
      + `${whole(best.loadsSaved)} fewer loads in the last ${whole(advice.lookups)} look-ups.`;
  }
}
