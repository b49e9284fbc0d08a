// The memory budget: who has how much of it, now and over time, and the control that resizes it.

import {drawShares} from './charts.js';
import {element, onSubmit, setText, wrappable} from './dom.js';
import {bytes, percent, seconds} from './format.js';
import {Outcome} from './outcome.js';
import {reach, Scope} from './scope.js';
import {changeBudget, InvalidField} from './server.js';
import {MEMORY} from './units.js';

/** So many of the largest caches have a colour and a row. The rest are one band. */
const NAMED = 4;

const sum = (entries, read) => entries.reduce((total, {cache}) => total + (read(cache) ?? 0), 0);

/** The memory follows the latest loads, and not the mean since start-up. */
const latestLoad = ({cache, history}) =>
  history.samples.findLast(sample => Number.isFinite(sample.loadSeconds))?.loadSeconds ?? cache.stats.meanLoadSeconds;

function bandsOf(sharing) {
  const rest = sharing.toSorted((a, b) => b.cache.share - a.cache.share).slice(NAMED);
  // By name, so that the bands do not change places as they cross.
  return sharing.filter(entry => !rest.includes(entry)).map(entry => [entry]).concat(rest.length ? [rest] : []);
}

/** Returns the band's share at each time. */
function overTime(band) {
  const shares = new Map();
  band.forEach(({history}) => history.samples.forEach(({time, share}) => shares.set(time, (shares.get(time) ?? 0) + (share ?? 0))));
  return shares;
}

function row(band, series) {
  const one = band.length === 1;
  const name = Object.assign(element('th', `s${series}`), {scope: 'row'});
  name.append(...wrappable(one ? band[0].name : `${band.length} others`));
  const node = element('tr');
  node.append(
    name,
    element('td', 'figure', bytes(sum(band, cache => cache.bytes))),
    element('td', 'figure', percent(sum(band, cache => cache.share))),
    element('td', 'figure minor', one ? seconds(latestLoad(band[0])) : ''),
    element('td', 'figure minor', seconds(sum(band, cache => cache.stats.savedLoadSeconds))));
  return node;
}

export class Budget {
  root = document.getElementById('budget');
  fold = this.root.querySelector('details');
  form = this.root.querySelector('form');
  field = this.form.elements.maxMemory;
  scope = new Scope(this.form);
  outcome = new Outcome(this.fold);

  constructor() {
    onSubmit(this.form, () => this.outcome.run(() => this.resize()));
  }

  /** Takes {name, cache, history} for each cache, and the server's state. */
  show(entries, {budget, writable, cluster}) {
    this.root.hidden = !budget;
    if (!budget) {
      return;
    }
    const sharing = entries.filter(({cache}) => cache.share !== undefined);
    const bands = bandsOf(sharing);
    setText(this.root.querySelector('.usage'), `${bytes(sum(sharing, cache => cache.bytes))} of ${bytes(budget.bytes)} in use`);
    this.root.querySelector('tbody').replaceChildren(...bands.map(row));
    drawShares(this.root.querySelector('svg'), bands.map(overTime));
    this.fold.hidden = !writable;
    this.field.placeholder = MEMORY.exact(budget.bytes);
    this.scope.show(cluster);
    this.outcome.review(budget);
  }

  async resize() {
    const typed = this.field.value.trim();
    if (!typed) {
      throw new InvalidField('maxMemory', 'Nothing to apply. Type a size first, such as 256MB.');
    }
    const answer = await changeBudget({maxMemory: MEMORY.read(typed, 'maxMemory'), scope: this.scope.value});
    if (this.field.value.trim() === typed) {
      this.field.value = '';
    }
    return {text: `Resized ${reach(answer)}`, holds: budget => budget.bytes === answer.budget.bytes};
  }
}
