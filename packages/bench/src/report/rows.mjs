import { ratio, times } from '../measure/measurement.mjs';
import { median, spread } from '../measure/statistics.mjs';

/** The series that the others are divided by, if there is one. */
export function baselineOf({ series }) {
  return series.find(({ role }) => role === 'baseline');
}

/** For each contender: its name, median, spread and ratio to the baseline. */
export function contenderRows(measurement) {
  const baseline = baselineOf(measurement);

  return measurement.series.map((series) => [
    series.name,
    measurement.unit.format(median(series.samples)),
    series.samples.length > 1 ? `±${(spread(series.samples) * 100).toFixed(1)}%` : '',
    baseline ? times(ratio(series, baseline)) : '',
  ]);
}
