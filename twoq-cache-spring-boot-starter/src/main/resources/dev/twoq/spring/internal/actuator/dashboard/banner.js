// Says why the figures have stopped, and offers a way back in. It stays at the top of the window.

import {onSubmit, setText} from './dom.js';
import {useToken} from './server.js';

export class Banner {
  root = document.getElementById('banner');
  signIn = document.getElementById('sign-in');
  tokenForm = document.getElementById('token');

  /** retry() asks the server again at once. */
  constructor(retry) {
    this.signIn.addEventListener('click', () => location.reload());
    onSubmit(this.tokenForm, () => {
      useToken(this.tokenForm.querySelector('input').value);
      this.tokenForm.reset();
      retry();
    });
  }

  get isShown() {
    return !this.root.hidden;
  }

  show({message, byPage, byToken}, answeredAt) {
    this.root.hidden = false;
    setText(this.root.querySelector('p'), [
      message,
      answeredAt && `These figures are from ${answeredAt.toLocaleTimeString()}.`,
      !byPage && !byToken && 'Trying again…',
    ].filter(Boolean).join(' '));
    this.signIn.hidden = !byPage;
    this.tokenForm.hidden = !byToken;
  }

  hide() {
    if (this.root.contains(document.activeElement)) {
      document.querySelector('h1').focus({preventScroll: true});
    }
    this.root.hidden = true;
  }
}
