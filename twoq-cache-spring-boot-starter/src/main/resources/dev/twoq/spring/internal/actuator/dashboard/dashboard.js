// Polls the endpoint, hands its answer to each part of the page, and opens and closes the cards.

import {Banner} from './banner.js';
import {Budget} from './budget.js';
import {Card} from './card.js';
import {setText} from './dom.js';
import {FindingList} from './findings.js';
import {count} from './format.js';
import {History} from './history.js';
import {dismissFailures, SETTLED} from './outcome.js';
import {Overview} from './overview.js';
import {readCaches} from './server.js';
import {TagControl} from './tags.js';

const TRANSPORTS = {redis: 'Redis', postgres: 'PostgreSQL'};
const POLL_MS = 1000;

/** Up to this many caches need no overview, and each has its card open. */
const FEW = 8;

const find = selector => document.querySelector(selector);
const histories = new Map();
const cards = new Map();
const banner = new Banner(poll);
const overview = new Overview(toggle);
const budget = new Budget();
const findings = new FindingList(find('#findings ul'));
const tags = new TagControl();
let state = null;
let answeredAt = null;
let polls = 0;
let nextPoll = null;

function open(name) {
  cards.set(name, new Card(name, state.policies, () => toggle(name)));
  return cards.get(name).root;
}

function close(name) {
  cards.get(name).root.remove();
  cards.delete(name);
}

/** The newest card comes first. The focus follows a card that opens, and returns to the table when it closes. */
function toggle(name) {
  if (cards.has(name)) {
    close(name);
    render();
    overview.focus(name);
  } else {
    find('#cards').prepend(open(name));
    render();
    cards.get(name).reveal();
  }
}

function showSummary({caches, cluster, writable}) {
  const all = Object.values(caches);
  const off = all.filter(cache => !cache.enabled).length;
  setText(find('#summary'), [
    count(all.length, 'cache'),
    off && `${off} switched off`,
    cluster && `${cluster.mode}, ${TRANSPORTS[cluster.transport]} ${cluster.link}`,
    !writable && 'read-only until management.endpoint.twoq.access=unrestricted',
  ].filter(Boolean).join(' · '));
  setText(find('#cluster-problem'), cluster?.problem);
  find('#empty').hidden = all.length > 0;
}

function render() {
  const names = Object.keys(state.caches);
  const few = names.length <= FEW;
  [...cards.keys()].filter(name => !names.includes(name)).forEach(close);
  if (few) {
    find('#cards').append(...names.filter(name => !cards.has(name)).map(open));
  }
  const entries = names.map(name => ({
    name,
    cache: state.caches[name],
    history: histories.get(name),
    findings: state.findings.filter(finding => finding.cache === name),
    open: cards.has(name),
  }));
  showSummary(state);
  tags.show(state);
  find('#findings').hidden = state.findings.length === 0;
  setText(find('#findings summary'), count(state.findings.length, 'caching bug'));
  findings.show(state.findings);
  overview.root.hidden = few;
  overview.show(entries);
  entries.forEach(entry => cards.get(entry.name)?.show(entry, state, !few));
  budget.show(entries, state);
}

function accept(answer) {
  state = answer;
  answeredAt = new Date();
  const time = performance.now();
  for (const [name, cache] of Object.entries(state.caches)) {
    histories.set(name, histories.get(name) ?? new History());
    histories.get(name).record(cache, time);
  }
  if (banner.isShown) {
    banner.hide();
    dismissFailures();
  }
  render();
}

/** Only the newest poll counts, since an earlier one may have been answered before a change. */
async function poll() {
  clearTimeout(nextPoll);
  const number = ++polls;
  const answer = await readCaches().catch(error => error);
  if (number !== polls) {
    return;
  }
  nextPoll = setTimeout(poll, POLL_MS);
  const failed = answer instanceof Error;
  find('main').classList.toggle('stale', failed);
  if (failed) {
    histories.forEach(history => history.interrupt());
    banner.show(answer, answeredAt);
  } else {
    accept(answer);
  }
}

document.addEventListener(SETTLED, poll);
poll();
