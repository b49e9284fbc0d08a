// The table of all caches, which sorts and filters.

import {element, wrappable} from './dom.js';
import {bytes, compact, percent, seconds} from './format.js';

const lookups = cache => cache.stats.hits + cache.stats.misses;
const figure = format => value => Number.isFinite(value) ? format(value) : '–';
const state = ({cache, findings}) => !cache.enabled ? 'off' : findings.length ? 'bug' : 'on';

/** Each column reads a cache's entry. Figures have a format. A phone shows only the major columns. */
const COLUMNS = [
  {title: 'Cache', read: ({name}) => name, major: true},
  {title: 'State', read: state, major: true},
  {title: 'Policy', read: ({cache}) => cache.policy},
  {title: 'Entries', read: ({cache}) => cache.size, format: figure(compact)},
  {title: 'Full', read: ({cache}) => (cache.bytes ?? cache.weight ?? cache.size) / cache.capacity, format: figure(percent)},
  {title: 'Look-ups', read: ({cache}) => lookups(cache), format: figure(compact)},
  {title: 'Hit ratio', read: ({cache}) => cache.stats.hits / lookups(cache), format: figure(percent), major: true},
  {title: 'Misses', read: ({cache}) => cache.stats.misses, format: figure(compact)},
  {title: 'Misses/s', read: ({history}) => history.latest.misses, format: figure(compact)},
  {title: 'Evictions/s', read: ({history}) => history.latest.evictions, format: figure(compact)},
  {title: 'Memory', read: ({cache}) => cache.bytes, format: figure(bytes)},
  {title: 'Share', read: ({cache}) => cache.share, format: figure(percent)},
  {title: 'Mean load', read: ({cache}) => cache.stats.meanLoadSeconds || undefined, format: figure(seconds)},
  {title: 'Saved', read: ({cache}) => cache.stats.savedLoadSeconds || undefined, format: figure(seconds)},
];

const classOf = column => `${column.format ? 'figure' : ''} ${column.major ? '' : 'minor'}`;
const byText = new Intl.Collator('en', {numeric: true}).compare;

function button(content, action) {
  const node = element('button');
  node.append(...content);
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
      const heading = Object.assign(element('th', classOf(column)), {scope: 'col'});
      heading.append(button([column.title], () => this.sortBy(column)));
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

  /** Takes {name, cache, history, findings, open} for each cache. */
  show(entries) {
    const before = this.rows;
    this.rows = new Map(entries.map(entry => [entry.name, {entry, node: before.get(entry.name)?.node ?? this.newRow(entry.name)}]));
    for (const {entry, node} of this.rows.values()) {
      node.classList.toggle('trouble', state(entry) !== 'on');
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

  /** Moves the focus to a cache's row, or to the filter if that hides the row. */
  focus(name) {
    const {node} = this.rows.get(name);
    (node.isConnected ? node.querySelector('button') : this.filter).focus();
  }

  newRow(name) {
    const row = element('tr');
    row.appendChild(Object.assign(element('th'), {scope: 'row'})).append(button(wrappable(name), () => this.toggle(name)));
    COLUMNS.slice(1).forEach(column => row.insertCell().className = classOf(column));
    return row;
  }

  arrange() {
    const wanted = this.filter.value.trim().toLowerCase();
    const nodes = [...this.rows.values()]
      .filter(({entry}) => entry.name.toLowerCase().includes(wanted))
      .sort((a, b) => this.compare(a.entry, b.entry) || byText(a.entry.name, b.entry.name))
      .map(({node}) => node);
    if (nodes.length !== this.body.rows.length || nodes.some((node, i) => node !== this.body.rows[i])) {
      const focused = document.activeElement;
      this.body.replaceChildren(...nodes);
      focused.focus({preventScroll: true});
    }
    document.getElementById('shown').textContent = nodes.length
      ? `${nodes.length} of ${this.rows.size}. Totals and hit ratios are since start-up. Choose a name for its card.`
      : 'No cache has that in its name.';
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
