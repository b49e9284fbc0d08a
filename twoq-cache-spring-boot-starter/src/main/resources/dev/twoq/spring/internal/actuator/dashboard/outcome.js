// The line below a group of controls. It shows a request as pending, then its result for as long as that is true.

import {element} from './dom.js';
import {InvalidField} from './server.js';

/** The event that follows each request, so that the page can fetch new figures. */
export const SETTLED = 'settled';

/** For when the server is back. An error about a typed value is still true then, so it stays. */
export function dismissFailures() {
  document.querySelectorAll('.outcome.failed').forEach(node => node.replaceChildren());
}

export class Outcome {
  /** Takes the details element that holds the controls and the line. */
  constructor(fold) {
    this.fold = fold;
    this.node = fold.querySelector('.outcome');
    fold.addEventListener('input', () => this.is('invalid') && this.clear());
  }

  is(state) {
    return this.node.classList.contains(state);
  }

  /**
   * Runs one request at a time. The buttons stay enabled meanwhile, since a disabled one loses the focus.
   * The action returns {text, holds}, where the optional holds(state) tells whether the text is still true.
   */
  async run(action) {
    if (this.is('pending')) {
      this.show('pending', 'Pending: waiting for the server… Your last request was not sent. Repeat it when this one has ended.');
      return;
    }
    this.show('pending', 'Pending: waiting for the server…');
    try {
      const {text, holds} = await action();
      this.show('done', text);
      this.holds = holds;
    } catch (error) {
      this.show(error instanceof InvalidField ? 'invalid' : 'failed', error.message);
      this.fold.querySelector('form').elements[error.field]?.setAttribute('aria-invalid', 'true');
    }
    this.node.dispatchEvent(new Event(SETTLED, {bubbles: true}));
  }

  /** Takes the server's latest state. */
  review(state) {
    if (this.holds && !this.holds(state)) {
      this.clear();
    }
  }

  show(state, text) {
    this.clear();
    this.node.classList.add(state);
    this.node.append(element('time', '', new Date().toLocaleTimeString()), ` ${text}`);
    this.fold.open = true;
    this.node.scrollIntoView({block: 'nearest'});
  }

  clear() {
    this.holds = null;
    this.node.className = 'outcome';
    this.node.replaceChildren();
    this.fold.querySelector('[aria-invalid]')?.removeAttribute('aria-invalid');
  }
}
