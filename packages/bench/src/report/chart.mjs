import { speedUp, times } from '../measure/measurement.mjs';
import { median } from '../measure/statistics.mjs';
import { baselineOf } from './rows.mjs';

const PANEL_WIDTH = 450;
const LABEL_WIDTH = 172;
const MAX_BAR_LENGTH = 150;
const ROW_HEIGHT = 21;
const BAR_HEIGHT = 13;
const PANEL_GAP = 48;
const TOP = 52;

// An image cannot tell the theme of the page around it, so these suit both white and near-black.
const STYLE = `
  text { font: 12px system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #747c87 }
  .title { font-size: 14px; font-weight: 700 }
  text.subject { font-weight: 700 }
  .subject { fill: #2f7de1 }
  rect.baseline { fill: #747c87 }
  rect.peer { fill: #747c87; opacity: 0.4 }`;

function text(x, y, content, attributes = '') {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

  return `<text x="${x}" y="${y}" ${attributes}>${escaped}</text>`;
}

function drawPanel(measurement, x, y) {
  const { title, unit, series } = measurement;

  const bars = series
    .map((one) => ({ ...one, speed: speedUp(unit, one, baselineOf(measurement)) }))
    .sort((a, b) => b.speed - a.speed);

  const rows = bars.flatMap(({ name, role, samples, speed }, index) => {
    const line = (index + 1) * ROW_HEIGHT + 4;
    const width = Math.max(1, Math.round((speed / bars[0].speed) * MAX_BAR_LENGTH));
    const figures = `${times(speed)} · ${unit.format(median(samples))}`;

    return [
      text(LABEL_WIDTH - 8, line, name, `class="${role}" text-anchor="end"`),
      `<rect class="${role}" x="${LABEL_WIDTH}" y="${line - 11}" width="${width}" height="${BAR_HEIGHT}" rx="2"/>`,
      text(LABEL_WIDTH + width + 6, line, figures, `class="${role}"`),
    ];
  });

  return [
    `<g transform="translate(${x} ${y})">`,
    text(0, 0, title, 'class="title"'),
    ...rows,
    '</g>',
  ];
}

/** An SVG with one panel of bars for each measurement. They fill the left column, then the right. */
export function drawChart(measurements) {
  const perColumn = Math.ceil(measurements.length / 2);
  const panels = [];
  let y = TOP;

  for (let row = 0; row < perColumn; row++) {
    const pair = [measurements[row], measurements[row + perColumn]].filter(Boolean);

    panels.push(...pair.flatMap((one, column) => drawPanel(one, 8 + column * PANEL_WIDTH, y)));
    y += Math.max(...pair.map(({ series }) => series.length)) * ROW_HEIGHT + PANEL_GAP;
  }

  const [width, height] = [2 * PANEL_WIDTH + 8, y - PANEL_GAP + 16];

  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    '<title>The speed of Resourcery and its peers</title>',
    `<style>${STYLE}\n</style>`,
    text(8, 18, 'Speed relative to hand-written code, and the median. Longer is faster.'),
    ...panels,
    '</svg>\n',
  ].join('\n');
}
