// A card's controls for its entries: look one up, evict one, or clear them all.

import {onSubmit} from './dom.js';
import {count, quoted, seconds} from './format.js';
import {Outcome} from './outcome.js';
import {clearCache, evictKey, readEntry} from './server.js';

function describe({ageSeconds, timeLeftSeconds, queue, tags}) {
  return [
    ageSeconds !== undefined && `${seconds(ageSeconds)} old`,
    timeLeftSeconds !== undefined && `${seconds(timeLeftSeconds)} left`,
    queue && `in the ${queue} queue`,
    tags && count(tags, 'tag'),
  ].filter(Boolean).join(' · ');
}

export class EntryControls {
  constructor(name, root) {
    this.name = name;
    this.root = root;
    const outcome = new Outcome(root);
    const form = root.querySelector('form');
    onSubmit(form, button => {
      const key = form.elements.key.value;
      outcome.run(() => button?.matches('.evict') ? this.evict(key) : this.lookUp(key));
    });
    root.querySelector('.clear').addEventListener('click', () => {
      if (confirm(`Clear ${name}${this.clustered ? ' on every instance' : ''}?`)) {
        outcome.run(() => this.clear());
      }
    });
  }

  show(cache, writable) {
    this.root.hidden = !writable;
    this.clustered = cache.settings.clustered;
  }

  get here() {
    return this.clustered ? ' on this instance' : '';
  }

  others(action) {
    return this.clustered ? ` The other instances were told to ${action}.` : '';
  }

  async lookUp(key) {
    const entry = await readEntry(this.name, key);
    return {text: `${quoted(key)} was ${entry.present ? '' : 'not '}cached${this.here}.\n${describe(entry)}`.trim()};
  }

  /** Evicts an absent key too: another instance or Redis may have it, or a load may be under way. */
  async evict(key) {
    const {present} = await readEntry(this.name, key);
    await evictKey(this.name, key);
    const result = present ? `Evicted ${quoted(key)}, which was cached` : `${quoted(key)} was not cached`;
    return {text: `${result}${this.here}.${this.others('evict it')}`};
  }

  async clear() {
    await clearCache(this.name);
    return {text: `Cleared${this.here}.${this.others('do the same')}`};
  }
}
