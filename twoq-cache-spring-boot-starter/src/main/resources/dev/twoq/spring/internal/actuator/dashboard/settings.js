// A card's controls for its settings. An empty field shows the value in force, and only what is typed is sent.

import {onSubmit, setText} from './dom.js';
import {Outcome} from './outcome.js';
import {reach, Scope} from './scope.js';
import {changeCache, InvalidField} from './server.js';
import {unitOf} from './units.js';

const FIELDS = ['size', 'ttl', 'recentRatio', 'ghostRatio', 'policy'];

export class SettingsControls {
  constructor(name, root, policies) {
    this.name = name;
    this.root = root;
    this.form = root.querySelector('form');
    this.fields = this.form.elements;
    this.scope = new Scope(this.form);
    this.outcome = new Outcome(root);
    this.fields.policy.append(new Option('', ''), ...policies.map(policy => new Option(policy)));
    onSubmit(this.form, () => this.outcome.run(() => this.apply()));
    root.querySelector('.reset-ratios').addEventListener('click', () => this.outcome.run(() => this.resetRatios()));
    root.querySelector('.switch').addEventListener('click', () => this.switchTo(!this.cache.enabled));
    root.querySelector('.switch-others').addEventListener('click', () => this.switchTo(this.cache.enabled));
    this.form.addEventListener('change', () => this.showSwitches());
  }

  show(cache, writable, cluster) {
    this.cache = cache;
    this.root.hidden = !writable;
    this.scope.show(cluster);
    this.outcome.review(cache);
    const {size, ttl, recentRatio, ghostRatio, policy} = this.fields;
    const shared = cache.share !== undefined;
    setText(this.root.querySelector('.size-label'), shared ? 'Size' : unitOf(cache).label);
    size.disabled = shared;
    size.placeholder = shared ? 'from the budget' : unitOf(cache).exact(cache.capacity);
    ttl.placeholder = cache.settings.ttl ?? 'none';
    this.root.querySelector('.two-level').hidden = !(cluster?.mode === 'two-level' && cache.settings.clustered);
    // The adaptive policy moves this ratio with the traffic, so further digits would be noise.
    recentRatio.placeholder = cache.policy === 'adaptive' ? Number(cache.recentRatio.toPrecision(3)) : cache.recentRatio ?? 'not used';
    ghostRatio.placeholder = cache.ghostRatio ?? 'not used';
    setText(policy.options[0], `keep ${cache.policy}`);
    this.root.querySelector('.reset-ratios').hidden = cache.recentRatio === undefined;
    this.showSwitches();
  }

  /** The other instances may not be in the same state as this one. */
  showSwitches() {
    const others = this.root.querySelector('.switch-others');
    setText(this.root.querySelector('.switch'), this.cache.enabled ? 'Switch off' : 'Switch on');
    setText(others, this.cache.enabled ? 'Switch the others on' : 'Switch the others off');
    others.hidden = this.scope.value !== 'cluster';
  }

  /** Fills in the form with the advisor's recommendation, for the operator to apply. */
  propose(change) {
    const values = {...change, size: change.size && unitOf(this.cache).exact(change.size)};
    FIELDS.forEach(field => this.fields[field].value = values[field] ?? '');
    this.form.dispatchEvent(new Event('input', {bubbles: true}));
    this.root.open = true;
    this.root.querySelector('.apply').focus();
  }

  async apply() {
    const typed = FIELDS.map(field => [field, this.fields[field].value.trim()]).filter(([, text]) => text);
    if (typed.length === 0) {
      throw new InvalidField(null, 'Nothing to apply. Type a new value first.');
    }
    const body = Object.fromEntries(typed);
    body.size &&= unitOf(this.cache).read(body.size, 'size');
    const result = await this.send('Applied', body);
    // What was typed while the request was pending stays.
    typed.filter(([field, text]) => this.fields[field].value.trim() === text).forEach(([field]) => this.fields[field].value = '');
    return result;
  }

  resetRatios() {
    return this.send('Ratios reset', {recentRatio: 'default', ...('ghostRatio' in this.cache && {ghostRatio: 'default'})});
  }

  switchTo(enabled) {
    if (enabled || confirm(`Switch ${this.name} off ${this.scope.place}? It is emptied, and every call runs the method.`)) {
      this.outcome.run(() => this.send(enabled ? 'Switched on' : 'Switched off', {enabled}));
    }
  }

  async send(done, body) {
    const answer = await changeCache(this.name, {...body, scope: this.scope.value});
    return {text: `${done} ${reach(answer)}`, holds: cache => JSON.stringify(cache.settings) === JSON.stringify(answer.settings)};
  }
}
