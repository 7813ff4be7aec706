import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

import { format, resolveConfig } from 'prettier';

import { root } from '../../../../scripts/workspace.mjs';
import { drawChart } from './chart.mjs';
import { contenderRows } from './rows.mjs';

const PAGE = join(root, 'docs', 'performance.md');
const CHART = join(root, 'docs', 'performance.svg');

function table(header, alignments, rows) {
  return [header, alignments, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** The rows of every measurement, with its title on the first. */
function titledRows(measurements, rowsOf) {
  return measurements.flatMap((measurement) =>
    rowsOf(measurement).map((cells, index) => [index === 0 ? measurement.title : '', ...cells]),
  );
}

function targetsSection(measurements, machine) {
  const rows = titledRows(measurements, ({ targets }) =>
    targets.map(({ result, goal, isMet }) => [result, goal, isMet ? 'yes' : '**no**']),
  );

  return [
    '![The speed of Resourcery and its peers, relative to hand-written code](performance.svg)',
    machine,
    table(['Work', 'Resourcery', 'Target', 'Met'], ['-', '-', '-', '-'], rows),
  ].join('\n\n');
}

function figuresSection(measurements) {
  return table(
    ['Work', 'Contender', 'Median', 'Spread', 'Ratio'],
    ['-', '-', '-:', '-:', '-:'],
    titledRows(measurements, contenderRows),
  );
}

function replaceSection(page, name, text) {
  const [opening, closing] = [`<!-- bench:${name} -->`, `<!-- /bench:${name} -->`];
  const [start, end] = [page.indexOf(opening), page.indexOf(closing)];

  if (start < 0 || end < start) throw new Error(`${PAGE} needs ${opening} and then ${closing}.`);

  return `${page.slice(0, start)}${opening}\n\n${text}\n\n${page.slice(end)}`;
}

/** The page with these figures between its markers, and the chart. Nothing is written. */
export async function renderDocs(measurements, machine) {
  let page = await readFile(PAGE, 'utf8');

  page = replaceSection(page, 'targets', targetsSection(measurements, machine));
  page = replaceSection(page, 'figures', figuresSection(measurements));

  return {
    page: await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE }),
    chart: drawChart(measurements.filter(({ isCharted }) => isCharted)),
  };
}

export async function writeDocs(measurements, machine) {
  const { page, chart } = await renderDocs(measurements, machine);

  await writeFile(PAGE, page);
  await writeFile(CHART, chart);
  console.log('Wrote docs/performance.md and docs/performance.svg.');
}
