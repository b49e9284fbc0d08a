// Writes figures for people to read.

const compactFormat = new Intl.NumberFormat('en', {notation: 'compact', maximumFractionDigits: 1});

export const BYTE_UNITS = [['B', 1], ['KB', 2 ** 10], ['MB', 2 ** 20], ['GB', 2 ** 30]];

export const whole = number => number.toLocaleString('en');
export const compact = number => compactFormat.format(number);
export const percent = ratio => `${(100 * ratio).toFixed(1)}%`;
export const count = (number, one, many = `${one}s`) => `${whole(number)} ${number === 1 ? one : many}`;

/** Gives a figure in the largest of some units that it fills. */
const inUnits = units => value => {
  const [unit, size] = units.findLast(([, each]) => value >= each) ?? units[0];
  return `${whole(Number((value / size).toFixed(value / size < 100 ? 1 : 0)))} ${unit}`;
};
export const bytes = inUnits(BYTE_UNITS);
export const seconds = inUnits([['µs', 1e-6], ['ms', 1e-3], ['s', 1], ['min', 60], ['h', 3600]]);

/** Shows a space at either end, which would otherwise go unseen. */
export const quoted = text => `“${text}”${text === text.trim() ? '' : ' (note the space)'}`;
