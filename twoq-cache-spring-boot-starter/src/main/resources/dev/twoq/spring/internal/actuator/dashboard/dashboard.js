// Polls the endpoint, keeps two minutes of history in the browser, and opens and closes the cards.

import {Budget} from './budget.js';
import {Card, FLOWS} from './card.js';
import {WINDOW_MS} from './charts.js';
import {Findings} from './findings.js';
import {Overview} from './overview.js';
import {isAddressable, request} from './server.js';

const TRANSPORTS = {redis: 'Redis', postgres: 'PostgreSQL'};
const POLL_MS = 1000;
const ADVICE_MS = 3000;

/** Up to this many caches need no overview, and each has its card open. */
const FEW = 8;

const byId = id => document.getElementById(id);
const loads = stats => stats.loadSuccesses + stats.loadFailures;
const loadTime = stats => stats.meanLoadSeconds * loads(stats);
const histories = new Map();
const cards = new Map();
const overview = new Overview(toggle);
const budget = new Budget();
const findings = new Findings();
let state = null;
let answeredAt = null;

/** Turns the counters into rates. An outage or a restart leaves a gap in the lines. */
function record(name, {stats, share}, time) {
  const history = histories.get(name) ?? {samples: []};
  histories.set(name, history);
  if (history.stats) {
    const delta = field => stats[field] - history.stats[field];
    const sample = {time, share};
    if (!history.interrupted && ['hits', ...FLOWS].every(field => delta(field) >= 0)) {
      sample.hitRatio = delta('hits') / (delta('hits') + delta('misses'));
      sample.loadSeconds = (loadTime(stats) - loadTime(history.stats)) / (loads(stats) - loads(history.stats));
      FLOWS.forEach(flow => sample[flow] = 1000 * delta(flow) / (time - history.time));
    }
    history.samples = [...history.samples.filter(old => time - old.time < WINDOW_MS), sample];
  }
  Object.assign(history, {stats, time, interrupted: false});
}

function open(name) {
  const send = (method, body, query = '') => request(`/${encodeURIComponent(name)}${query}`, method, body);
  const card = new Card(name, state.policies, send, () => toggle(name));
  cards.set(name, card);
  return card.root;
}

function close(name) {
  cards.get(name).root.remove();
  cards.delete(name);
}

/** The newest card comes first, where it is seen. */
function toggle(name) {
  if (cards.has(name)) {
    close(name);
  } else {
    byId('cards').prepend(open(name));
  }
  render();
}

function render() {
  const names = Object.keys(state.caches);
  const off = names.filter(name => !state.caches[name].enabled).length;
  const few = names.length <= FEW;
  byId('summary').textContent = [
    `${names.length} ${names.length === 1 ? 'cache' : 'caches'}`,
    off && `${off} switched off`,
    state.cluster && `${state.cluster.mode}, ${TRANSPORTS[state.cluster.transport]} ${state.cluster.link}`,
    !state.writable && 'read-only until management.endpoint.twoq.access=unrestricted',
  ].filter(Boolean).join(' · ');
  byId('empty').hidden = names.length > 0;
  [...cards.keys()].filter(name => !names.includes(name)).forEach(close);
  if (few) {
    byId('cards').append(...names.filter(name => !cards.has(name)).map(open));
  }
  findings.show(state.findings);
  overview.root.hidden = few;
  overview.show(names.map(name => ({name, cache: state.caches[name], rates: histories.get(name).samples.at(-1), open: cards.has(name)})));
  budget.show(names.map(name => ({name, cache: state.caches[name], samples: histories.get(name).samples})));
  cards.forEach((card, name) => {
    card.show(state.caches[name], histories.get(name).samples, state.writable && isAddressable(name), !few);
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
    byId('problem').textContent = `${error.message}${since} Trying again…`;
  }
  setTimeout(poll, POLL_MS);
  byId('problem').hidden = latest !== null;
  document.querySelector('main').classList.toggle('stale', latest === null);
  if (latest) {
    state = latest;
    answeredAt = new Date();
    const time = performance.now();
    Object.entries(state.caches).forEach(([name, cache]) => record(name, cache, time));
    render();
  }
}

poll();
