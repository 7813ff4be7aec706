import { contenderRows } from './rows.mjs';

function columns(rows) {
  const widths = rows[0].map((_, index) => Math.max(...rows.map((row) => row[index].length)));
  const pad = (cell, index) => (index ? cell.padStart(widths[index]) : cell.padEnd(widths[index]));

  return rows.map((row) => row.map(pad).join('   '));
}

/** One measurement as a table, with its targets below. */
export function measurementText(measurement) {
  const table = columns([['', 'median', 'spread', 'ratio'], ...contenderRows(measurement)]);

  const verdicts = measurement.targets.map(
    ({ result, goal, isMet }) => `${isMet ? 'met   ' : 'MISSED'}  ${result} (${goal})`,
  );

  return `${[measurement.title, ...table, ...verdicts].join('\n  ')}\n`;
}

export function summaryText(measurements) {
  const targets = measurements.flatMap((measurement) => measurement.targets);

  return `${targets.filter(({ isMet }) => isMet).length} of ${targets.length} targets are met.`;
}
