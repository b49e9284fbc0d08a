// Polls the endpoint, keeps two minutes of history in the browser, and pages through the caches.

import {Card, FLOWS} from './card.js';
import {WINDOW_MS} from './charts.js';

const ENDPOINT = new URL('..', location.href).pathname.replace(/\/$/, '');
const POLL_MS = 1000;
const TIMEOUT_MS = 4000;
const ADVICE_MS = 3000;
const PAGE_SIZE = 12;

const byId = id => document.getElementById(id);
const histories = new Map();
const cards = new Map();
let overview = null;
let answeredAt = null;
let names = [];
let page = 0;

async function request(path, method = 'GET', body = undefined) {
  const headers = {Accept: 'application/json', ...(body && {'Content-Type': 'application/json'})};
  const csrf = document.cookie.match(/(?:^|; )XSRF-TOKEN=([^;]*)/);
  if (csrf) {
    headers['X-XSRF-TOKEN'] = decodeURIComponent(csrf[1]);
  }
  const response = await fetch(ENDPOINT + path, {method, headers, body: body && JSON.stringify(body), signal: AbortSignal.timeout(TIMEOUT_MS)});
  if (!response.ok) {
    const detail = await response.json().catch(() => ({}));
    throw new Error(detail.message ?? `The server answered ${response.status}.`);
  }
  return response.status === 204 ? null : response.json();
}

/** Servers refuse or rewrite these in a path, so a request could reach another cache. */
const isAddressable = name => !/[/\\;]|^\.{0,2}$/.test(name);

/** Turns the counters into rates. An outage or a restart leaves a gap in the lines. */
function record(name, stats, time) {
  const history = histories.get(name) ?? {samples: []};
  histories.set(name, history);
  if (history.stats) {
    const delta = field => stats[field] - history.stats[field];
    const sample = {time};
    if (!history.interrupted && ['hits', ...FLOWS].every(field => delta(field) >= 0)) {
      sample.hitRatio = delta('hits') / (delta('hits') + delta('misses'));
      FLOWS.forEach(flow => sample[flow] = 1000 * delta(flow) / (time - history.time));
    }
    history.samples = [...history.samples.filter(old => time - old.time < WINDOW_MS), sample];
  }
  Object.assign(history, {stats, time, interrupted: false});
}

/** Sorts only when asked or when the caches change, so that cards do not jump under the pointer. */
function arrange() {
  const wanted = byId('filter').value.toLowerCase();
  const amount = name => {
    const stats = overview.caches[name].stats;
    return {name: 0, misses: stats.misses, lookups: stats.hits + stats.misses}[byId('order').value];
  };
  names = Object.keys(overview.caches).filter(name => name.toLowerCase().includes(wanted))
    .sort((a, b) => amount(b) - amount(a) || a.localeCompare(b, 'en', {numeric: true}));
  page = Math.max(0, Math.min(page, Math.ceil(names.length / PAGE_SIZE) - 1));
  const visible = names.slice(page * PAGE_SIZE, (page + 1) * PAGE_SIZE);
  [...cards.keys()].filter(name => !visible.includes(name)).forEach(name => cards.delete(name));
  visible.filter(name => !cards.has(name)).forEach(name =>
    cards.set(name, new Card(name, overview.policies, (method, body) => request(`/${encodeURIComponent(name)}`, method, body))));
  byId('cards').replaceChildren(...visible.map(name => cards.get(name).root));
  byId('page').textContent = names.length ? `${page * PAGE_SIZE + 1}–${page * PAGE_SIZE + visible.length} of ${names.length}` : '';
  byId('previous').disabled = page === 0;
  byId('next').disabled = (page + 1) * PAGE_SIZE >= names.length;
}

function render() {
  const count = Object.keys(overview.caches).length;
  byId('summary').textContent = [
    `${count} ${count === 1 ? 'cache' : 'caches'}`,
    overview.cluster && `${overview.cluster.mode}, Redis ${overview.cluster.link}`,
    !overview.writable && 'read-only until management.endpoint.twoq.access=unrestricted',
  ].filter(Boolean).join(' · ');
  byId('browse').hidden = count <= 3 && !byId('filter').value;
  byId('empty').hidden = names.length > 0;
  byId('empty').textContent = count ? 'No cache has that in its name.'
    : 'No caches yet. One appears when a cached method is first called, or at start-up if it is named under twoq.caches.';
  cards.forEach((card, name) => {
    card.show(overview.caches[name], histories.get(name).samples, overview.writable && isAddressable(name));
    advise(name, card);
  });
}

async function advise(name, card) {
  if (!isAddressable(name)) {
    card.showAdvice({note: 'Advice and controls need a name that can stand in a URL path.'});
  } else if (!(Date.now() - card.advisedAt < ADVICE_MS)) {
    card.advisedAt = Date.now();
    card.showAdvice(await request(`/${encodeURIComponent(name)}/advice`).catch(() => ({note: 'The advice could not be fetched.'})));
  }
}

async function poll() {
  let latest = null;
  try {
    latest = await request('');
  } catch (error) {
    histories.forEach(history => history.interrupted = true);
    const since = answeredAt ? ` These figures are from ${answeredAt.toLocaleTimeString()}.` : '';
    byId('problem').textContent = `${error.name === 'Error' ? error.message : 'The server is not answering.'}${since} Trying again…`;
  }
  setTimeout(poll, POLL_MS);
  byId('problem').hidden = latest !== null;
  byId('cards').classList.toggle('stale', latest === null);
  if (latest) {
    const changed = !overview || JSON.stringify(Object.keys(latest.caches)) !== JSON.stringify(Object.keys(overview.caches));
    overview = latest;
    answeredAt = new Date();
    Object.entries(overview.caches).forEach(([name, cache]) => record(name, cache.stats, performance.now()));
    if (changed) {
      arrange();
    }
    render();
  }
}

for (const [id, event, turn] of [['filter', 'input', 0], ['order', 'change', 0], ['previous', 'click', -1], ['next', 'click', 1]]) {
  byId(id).addEventListener(event, () => {
    page = turn ? page + turn : 0;
    arrange();
    render();
  });
}
poll();
