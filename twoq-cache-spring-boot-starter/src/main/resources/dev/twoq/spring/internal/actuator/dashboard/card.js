// One cache's card: its hit ratio, queues, findings and advice, above folded details and controls.

import {Advice} from './advice.js';
import {drawHitRatio, sparkline} from './charts.js';
import {element, setText, wrappable} from './dom.js';
import {EntryControls} from './entries.js';
import {FindingList, staleness, stalenessByAge} from './findings.js';
import {compact, count, percent, seconds} from './format.js';
import {FLOWS, RECENT_MS} from './history.js';
import {held, queueCells} from './queues.js';
import {isAddressable} from './server.js';
import {SettingsControls} from './settings.js';
import {showTables} from './tables.js';

const words = (camelCase, separator) => camelCase.replace(/[A-Z]/g, capital => separator + capital.toLowerCase());

/** Each flow has a row of its own, since a full cache's misses and evictions would draw the same line. */
function flowCells({samples, latest}) {
  const peak = Math.max(1, ...samples.flatMap(sample => FLOWS.map(flow => sample[flow] ?? 0)));
  return FLOWS.flatMap((flow, series) => [
    element('span', '', words(flow, ' ')),
    sparkline(samples, flow, peak, series),
    element('span', 'amount', flow in latest ? compact(latest[flow]) : '–'),
  ]);
}

export class Card {
  root = document.getElementById('card').content.firstElementChild.cloneNode(true);

  constructor(name, policies, close) {
    this.name = name;
    this.findings = new FindingList(this.part('.findings'));
    this.entries = new EntryControls(name, this.part('.entries'));
    this.settings = new SettingsControls(name, this.part('.settings'), policies);
    this.advice = new Advice(name, this.root, change => this.settings.propose(change));
    this.root.setAttribute('aria-label', name);
    this.part('h2').append(...wrappable(name));
    this.part('.close').addEventListener('click', close);
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  reveal() {
    this.part('h2').focus({preventScroll: true});
    this.root.scrollIntoView({block: 'nearest'});
  }

  show({cache, history, findings}, {writable, cluster}, closable) {
    const changeable = writable && isAddressable(this.name);
    this.root.classList.toggle('off', !cache.enabled);
    this.part('.close').hidden = !closable;
    setText(this.part('.policy'), cache.policy);
    this.showHitRatios(cache, history);
    setText(this.part('.held'), held(cache));
    this.part('.queues').replaceChildren(...queueCells(cache));
    this.findings.show(findings);
    setText(this.part('.staleness'), staleness(cache.verify));
    showTables(this.part('.tables'), cache);
    this.advice.show(cache, changeable);
    this.showDetails(cache, history);
    this.entries.show(cache, changeable);
    this.settings.show(cache, changeable, cluster);
  }

  showHitRatios({enabled, stats}, history) {
    const recent = history.recentHitRatio;
    const period = `last ${RECENT_MS / 1000} s`;
    const [figure, label] = !enabled ? ['Off', 'every call runs the method']
      : Number.isFinite(recent) ? [percent(recent), `hit ratio, ${period}`]
      : 'lookups' in history.latest ? ['Idle', `no look-ups in the ${period}`]
      : ['…', `hit ratio, ${period}`];
    setText(this.part('.ratio'), figure);
    setText(this.part('.ratio-period'), label);
    setText(this.part('.overall'), stats.hits + stats.misses ? percent(stats.hitRatio) : '–');
    drawHitRatio(this.part('.history'), history.samples);
  }

  showDetails({stats, settings, verify}, history) {
    setText(this.part('.loads'), `${count(stats.hits + stats.misses, 'look-up')} since start-up.`
      + (stats.meanLoadSeconds ? ` A load takes ${seconds(stats.meanLoadSeconds)}, and hits have saved ${seconds(stats.savedLoadSeconds)}.` : ''));
    setText(this.part('.ages'), stalenessByAge(verify));
    this.part('.flows').replaceChildren(...flowCells(history));
    setText(this.part('.configuration'), Object.entries(settings).map(([name, value]) => `${words(name, '-')}: ${value}`).join('\n'));
  }
}
