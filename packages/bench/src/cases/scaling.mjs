// Ten times the resources, operations and models.

import { resourcesIn } from '../articles/data.mjs';
import { atMost, counted, MEMORY, pick, ratio, target, TIME } from '../measure/measurement.mjs';
import { createTables, fill } from '../music/database.mjs';
import { raceColdStarts } from './start-up.mjs';

const WORKER = new URL('../scale/workloads.mjs', import.meta.url);
const SCHEDULE = { rounds: 5, warmUps: 1 };

// `size` is the smaller size, and `repeats` is how often a turn does the larger.
const WORKLOADS = [
  {
    name: 'stringify',
    title: 'Stringify',
    size: 1000,
    repeats: 3,
    label: (size) => `${counted(resourcesIn(size))} resources written`,
  },
  {
    name: 'read',
    title: 'Read',
    size: 1000,
    repeats: 3,
    label: (size) => `${counted(resourcesIn(size))} resources read`,
  },
  {
    name: 'parse',
    title: 'JSON.parse alone',
    size: 1000,
    repeats: 3,
    label: (size) => `${counted(resourcesIn(size))} resources parsed`,
    isReference: true,
  },
  {
    name: 'list',
    title: 'GET with album.artist',
    size: 300,
    repeats: 5,
    label: (size) => `${counted(size)} tracks`,
    hasDatabase: true,
  },
  {
    name: 'atomic',
    title: 'Atomic creates',
    size: 500,
    repeats: 1,
    label: (size) => `${counted(size)} operations`,
    hasDatabase: true,
  },
];

function judge({ title, isReference }, series) {
  return Object.entries({ time: TIME, memory: MEMORY }).map(([part, unit]) => {
    const [large, small] = pick(series, part);
    const growth = target(ratio(large, small), `the ${part} of ${small.name}`, atMost(12));
    const targets = isReference ? [] : [growth];

    return { title: `${title}, tenfold: ${part}`, unit, series: [large, small], targets };
  });
}

async function raceSizes(bench, workload) {
  const url = workload.hasDatabase && (await bench.createDatabase());
  const size = bench.isCheck ? 10 : workload.size;
  const repeats = bench.isCheck ? 1 : workload.repeats;
  const contenders = [];

  if (url) await createTables(url).then(() => fill(url));

  // The smaller size is done ten times as often, so that both meet as much garbage collection.
  for (const [role, factor] of Object.entries({ subject: 10, baseline: 1 })) {
    const name = workload.label(size * factor);
    const worker = bench.startWorker(name, WORKER);

    await worker.call('prepare', workload.name, size * factor, url);
    contenders.push({ name, role, worker, repeats: (repeats * 10) / factor });
  }

  const series = await bench.interleave(contenders, SCHEDULE, async (contender) => {
    if (url) await fill(url);

    return contender.worker.call('measure', contender.repeats);
  });

  await Promise.all(contenders.map(({ worker }) => worker.stop()));

  return series;
}

export async function scaling(bench) {
  const measurements = [];

  for (const workload of WORKLOADS) {
    measurements.push(...judge(workload, await raceSizes(bench, workload)));
  }

  const count = bench.isCheck ? 3 : 200;

  const starts = await raceColdStarts(bench, [
    { name: `${counted(count * 10)} models`, role: 'subject', count: count * 10 },
    { name: `${counted(count)} models`, role: 'baseline', count },
  ]);

  return [...measurements, ...judge({ title: 'createRouter' }, starts)];
}
