// Turns one cache's counters into two minutes of rates, which exist only in the browser.

export const WINDOW_MS = 120_000;
export const RECENT_MS = 5000;
export const FLOWS = ['misses', 'evictions', 'promotions', 'ghostHits'];

/** The poll after a change comes early, and a rate over so short a time would be noise. */
const SHORTEST_MS = 500;

const loads = stats => stats.loadSuccesses + stats.loadFailures;
const loadTime = stats => stats.meanLoadSeconds * loads(stats);

/** Returns nothing if a counter has fallen, as after a restart. */
function rates(before, after, ms) {
  const delta = field => after[field] - before[field];
  if (['hits', ...FLOWS].some(field => delta(field) < 0)) {
    return {};
  }
  const lookups = delta('hits') + delta('misses');
  return {
    hits: delta('hits'),
    lookups,
    hitRatio: delta('hits') / lookups,
    loadSeconds: (loadTime(after) - loadTime(before)) / (loads(after) - loads(before)),
    ...Object.fromEntries(FLOWS.map(flow => [flow, 1000 * delta(flow) / ms])),
  };
}

export class History {
  samples = [];

  record({stats, share}, time) {
    if (this.last && time - this.last.time < SHORTEST_MS) {
      return;
    }
    const sample = {time, share, ...(this.last && rates(this.last.stats, stats, time - this.last.time))};
    this.samples = [...this.samples.filter(old => time - old.time < WINDOW_MS), sample];
    this.last = {stats, time};
  }

  /** An outage leaves a gap in the lines. */
  interrupt() {
    this.last = null;
  }

  get latest() {
    return this.samples.at(-1);
  }

  /** NaN if there was no look-up. */
  get recentHitRatio() {
    const recent = this.samples.filter(sample => this.latest.time - sample.time < RECENT_MS);
    const sum = field => recent.reduce((total, sample) => total + (sample[field] ?? 0), 0);
    return sum('hits') / sum('lookups');
  }
}
