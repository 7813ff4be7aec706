// A case gives a list of measurements: { title, unit, series, targets }. Each series is a contender
// with its samples. Its role is 'subject' (Resourcery), 'baseline' or 'peer'.

import { median } from './statistics.mjs';

const digits = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });

function formatTime(milliseconds) {
  if (milliseconds < 0.1) return `${digits.format(milliseconds * 1000)} µs`;
  if (milliseconds < 1000) return `${digits.format(milliseconds)} ms`;

  return `${digits.format(milliseconds / 1000)} s`;
}

export const TIME = { format: formatTime, isRate: false };
export const MEMORY = { format: (bytes) => `${digits.format(bytes / 1e6)} MB`, isRate: false };
export const RATE = { format: (rate) => `${digits.format(rate)}/s`, isRate: true };

export const times = (ratio) => `${ratio.toFixed(2)}×`;
export const counted = (count) => count.toLocaleString('en-US');

export const atMost = (limit) => ({ word: 'at most', limit, holds: (value) => value <= limit });
export const atLeast = (limit) => ({ word: 'at least', limit, holds: (value) => value >= limit });
export const above = (limit) => ({ word: 'above', limit, holds: (value) => value > limit });

/** One series' median over another's. */
export function ratio(series, other) {
  return median(series.samples) / median(other.samples);
}

/** How many times as fast as another a series is. */
export function speedUp(unit, series, other) {
  return unit.isRate ? ratio(series, other) : ratio(other, series);
}

/** Nothing, in a run without peers. */
export function bestPeer(unit, series) {
  const peers = series.filter(({ role }) => role === 'peer');

  return peers.sort((a, b) => speedUp(unit, b, a) - 1)[0];
}

/** Holds a value, by default a ratio, against a bound. `meaning` completes "1.20× …". */
export function target(value, meaning, bound, format = times) {
  if (!(Number.isFinite(value) && value > 0)) {
    throw new RangeError(`Measured ${value} ${meaning}.`);
  }

  return {
    result: `${format(value)} ${meaning}`,
    goal: `${bound.word} ${format(bound.limit)}`,
    isMet: bound.holds(value),
  };
}

/** The target against a peer, as a list that is empty if the peer did not run. */
export function peerTargets(unit, subject, peer, bound) {
  return peer ? [target(speedUp(unit, subject, peer), `as fast as ${peer.name}`, bound)] : [];
}

/** The series with one part of each sample, where a turn measures several things. */
export function pick(series, part) {
  return series.map((one) => ({ ...one, samples: one.samples.map((sample) => sample[part]) }));
}
