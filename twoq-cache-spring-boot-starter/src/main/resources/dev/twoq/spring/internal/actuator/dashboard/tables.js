// The tables that a cache with track-tables depends on, with those that evict most first.

import {element, setText, wrappable} from './dom.js';
import {count, percent, whole} from './format.js';

const MOST_ROWS = 10;

function row({name, entries, evictions}, stored) {
  const title = element('td');
  title.append(...wrappable(name === '*' ? 'All tables' : name));
  const share = stored > 0 ? ` (${percent(Math.min(1, evictions / stored))})` : '';
  const cells = element('tr');
  cells.append(title, element('td', 'figure', whole(entries)), element('td', 'figure', whole(evictions) + share));
  return cells;
}

/** Takes a cache as the endpoint gives it, which may have no tracking field. */
export function showTables(section, {tracking, stats}) {
  section.hidden = !tracking;
  if (!tracking) {
    return;
  }
  const {tables, unseenLoads, bypasses} = tracking;
  section.querySelector('table').hidden = tables.length === 0;
  section.querySelector('tbody').replaceChildren(...tables.slice(0, MOST_ROWS).map(table => row(table, stats.puts)));
  setText(section.querySelector('p'), [
    tables.length === 0 && 'No entry has depended on a table yet.',
    tables.length > MOST_ROWS && `It depends on ${count(tables.length - MOST_ROWS, 'more table')}.`,
    unseenLoads > 0 && `Not stored, since their reads could not be seen: ${count(unseenLoads, 'result')}.`,
    bypasses > 0 && `Sent to the database by a transaction that writes: ${count(bypasses, 'call')}.`,
  ].filter(Boolean).join(' '));
}
