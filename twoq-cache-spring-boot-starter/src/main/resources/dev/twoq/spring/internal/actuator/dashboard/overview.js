// The table of all caches, which sorts and filters. Names stay text here too.

import {bytes, compact, percent, seconds} from './charts.js';

const lookups = cache => cache.stats.hits + cache.stats.misses;
const figure = format => value => Number.isFinite(value) ? format(value) : '–';

/** Each column reads a cache's name, its state and its latest rates. Figures have a format. */
const COLUMNS = [
  {title: 'Cache', read: ({name}) => name},
  {title: 'State', read: ({cache}) => cache.enabled ? 'on' : 'off'},
  {title: 'Policy', read: ({cache}) => cache.policy},
  {title: 'Entries', read: ({cache}) => cache.size, format: figure(compact)},
  {title: 'Full', read: ({cache}) => (cache.bytes ?? cache.weight ?? cache.size) / cache.capacity, format: figure(percent)},
  {title: 'Look-ups', read: ({cache}) => lookups(cache), format: figure(compact)},
  {title: 'Hit ratio', read: ({cache}) => cache.stats.hits / lookups(cache), format: figure(percent)},
  {title: 'Misses', read: ({cache}) => cache.stats.misses, format: figure(compact)},
  {title: 'Misses/s', read: ({rates}) => rates?.misses, format: figure(compact)},
  {title: 'Evictions/s', read: ({rates}) => rates?.evictions, format: figure(compact)},
  {title: 'Bytes', read: ({cache}) => cache.bytes, format: figure(bytes)},
  {title: 'Share', read: ({cache}) => cache.share, format: figure(percent)},
  {title: 'Mean load', read: ({cache}) => cache.stats.meanLoadSeconds || undefined, format: figure(seconds)},
  {title: 'Saved', read: ({cache}) => cache.stats.savedLoadSeconds || undefined, format: figure(seconds)},
];

const byText = new Intl.Collator('en', {numeric: true}).compare;

function button(text, action) {
  const node = Object.assign(document.createElement('button'), {type: 'button', textContent: text});
  node.addEventListener('click', action);
  return node;
}

export class Overview {
  /** toggle(name) opens or closes a cache's card. */
  constructor(toggle) {
    this.toggle = toggle;
    this.root = document.getElementById('overview');
    this.filter = document.getElementById('filter');
    this.body = this.root.querySelector('tbody');
    this.rows = new Map();
    this.headings = COLUMNS.map(column => {
      const heading = Object.assign(document.createElement('th'), {scope: 'col', className: column.format ? 'figure' : ''});
      heading.append(button(column.title, () => this.sortBy(column)));
      return heading;
    });
    this.root.querySelector('thead tr').append(...this.headings);
    this.filter.addEventListener('input', () => this.arrange());
    this.sortBy(COLUMNS[0]);
  }

  /** Figures start with the largest, and a second click turns the order round. */
  sortBy(column) {
    this.descending = column === this.column ? !this.descending : Boolean(column.format);
    this.column = column;
    this.headings.forEach((heading, i) =>
      heading.setAttribute('aria-sort', COLUMNS[i] !== column ? 'none' : this.descending ? 'descending' : 'ascending'));
    this.arrange();
  }

  /** Takes {name, cache, rates, open} for each cache. */
  show(entries) {
    const before = this.rows;
    this.rows = new Map(entries.map(entry => [entry.name, {entry, node: before.get(entry.name)?.node ?? this.newRow(entry.name)}]));
    for (const {entry, node} of this.rows.values()) {
      node.classList.toggle('off', !entry.cache.enabled);
      node.querySelector('button').setAttribute('aria-expanded', entry.open);
      COLUMNS.slice(1).forEach((column, i) => {
        const text = (column.format ?? String)(column.read(entry));
        if (node.cells[i + 1].textContent !== text) {
          node.cells[i + 1].textContent = text;
        }
      });
    }
    const sameCaches = before.size === entries.length && entries.every(entry => before.has(entry.name));
    // Rows must not move under the pointer or the keyboard's focus.
    if (!sameCaches || !this.body.matches(':hover, :has(:focus-visible)')) {
      this.arrange();
    }
  }

  newRow(name) {
    const row = document.createElement('tr');
    row.appendChild(Object.assign(document.createElement('th'), {scope: 'row'})).append(button(name, () => this.toggle(name)));
    COLUMNS.slice(1).forEach(column => row.insertCell().className = column.format ? 'figure' : '');
    return row;
  }

  arrange() {
    const wanted = this.filter.value.trim().toLowerCase();
    const nodes = [...this.rows.values()]
      .filter(({entry}) => entry.name.toLowerCase().includes(wanted))
      .sort((a, b) => this.compare(a.entry, b.entry) || byText(a.entry.name, b.entry.name))
      .map(({node}) => node);
    if (nodes.length !== this.body.rows.length || nodes.some((node, i) => node !== this.body.rows[i])) {
      this.body.replaceChildren(...nodes);
    }
    document.getElementById('shown').textContent = nodes.length
      ? `${nodes.length} of ${this.rows.size}. Choose a name for its card.` : 'No cache has that in its name.';
  }

  /** A cache without the figure comes last in either order. */
  compare(a, b) {
    const [x, y] = [a, b].map(this.column.read);
    const sign = this.descending ? -1 : 1;
    if (!this.column.format) {
      return sign * byText(x, y);
    }
    return Number.isFinite(x) && Number.isFinite(y) ? sign * (x - y) : Number.isFinite(y) - Number.isFinite(x);
  }
}
