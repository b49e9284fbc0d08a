// Puts text on the page. Names and messages come from applications and their users, so they never become markup.

export function element(tag, className = '', text = '') {
  return Object.assign(document.createElement(tag), {className, textContent: text});
}

/** Hides a node that has no text. Leaves unchanged text alone, so that a selection in it survives. */
export function setText(node, text) {
  node.hidden = !text;
  if (node.textContent !== (text || '')) {
    node.textContent = text || '';
  }
}

/** Returns the nodes of a name that wraps after its punctuation, as in com.example.Account. */
export function wrappable(name) {
  return name.split(/(?<=[.:_/$#(])/).flatMap(part => [part, document.createElement('wbr')]);
}

export function onSubmit(form, action) {
  form.addEventListener('submit', event => {
    event.preventDefault();
    action(event.submitter);
  });
}
