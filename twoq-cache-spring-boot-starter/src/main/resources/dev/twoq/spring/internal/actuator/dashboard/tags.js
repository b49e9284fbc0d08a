// The control that evicts a tag from every cache.

import {onSubmit} from './dom.js';
import {quoted} from './format.js';
import {Outcome} from './outcome.js';
import {evictTag} from './server.js';

export class TagControl {
  root = document.getElementById('tags');

  constructor() {
    const outcome = new Outcome(this.root);
    const form = this.root.querySelector('form');
    onSubmit(form, () => outcome.run(() => this.evict(form.elements.tag.value)));
  }

  show({writable, cluster}) {
    this.root.hidden = !writable;
    this.cluster = cluster;
  }

  async evict(tag) {
    await evictTag(tag);
    return {text: `Evicted any entries with the tag ${quoted(tag)}.${this.cluster ? ' The other instances were told to do the same.' : ''}`};
  }
}
