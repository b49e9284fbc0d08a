// The units of a cache's capacity and queues: how each is shown, and how a typed size is read.

import {BYTE_UNITS, bytes, compact, whole} from './format.js';
import {InvalidField} from './server.js';

/** Takes 10,000 and 1.5 MB as the page shows them. Anything else is for the server to judge. */
function read(typed) {
  const text = typed.replace(/\s/g, '').replace(/^\d{1,3}(,\d{3})+(?![\d,])/, digits => digits.replaceAll(',', ''));
  const [, number, unit] = text.toUpperCase().match(/^(\d+\.\d+)([KMG]B)$/) ?? [];
  return unit ? `${Math.round(number * new Map(BYTE_UNITS).get(unit))}B` : text;
}

const ENTRIES = {label: 'Size, in entries', amount: whole, short: compact, exact: whole, read};

const WEIGHT = {...ENTRIES, label: 'Size, as total weight'};

export const MEMORY = {
  label: 'Size, in KB, MB or GB',
  amount: bytes,
  short: bytes,
  exact(size) {
    const [unit, each] = BYTE_UNITS.findLast(([, each]) => size % each === 0);
    return `${whole(size / each)} ${unit}`;
  },
  /** The server takes a bare number as bytes, and someone who meant entries would empty the cache. */
  read(typed, field) {
    const text = read(typed);
    if (/^\+?[\d_.]+$/.test(text)) {
      throw new InvalidField(field, `This is an amount of memory, so ${typed} needs a unit: B, KB, MB or GB.`);
    }
    return text;
  },
};

export const unitOf = cache => cache.bytes !== undefined ? MEMORY : cache.weight !== undefined ? WEIGHT : ENTRIES;
