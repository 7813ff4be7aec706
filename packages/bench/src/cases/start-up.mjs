import { atMost, MEMORY, pick, target, TIME } from '../measure/measurement.mjs';
import { sql } from '../measure/sql.mjs';
import { median } from '../measure/statistics.mjs';

const MODELS = new URL('../scale/models.mjs', import.meta.url);

async function withModels(bench, name, count, work) {
  const worker = bench.startWorker(name, MODELS);

  await worker.call('declareModels', count);

  return work(worker).finally(() => worker.stop());
}

/** Measures `createRouter` for contenders of `{ name, count, url }`, each turn in a new process. */
export function raceColdStarts(bench, contenders) {
  return bench.interleave(contenders, { rounds: 5, warmUps: 1 }, ({ name, count, url }) =>
    withModels(bench, name, count, async (worker) => {
      const sample = await bench.profile([{ name, worker }], () => worker.call('startRouter', url));

      await worker.call('proveRouter');

      return sample;
    }),
  );
}

export async function startUp(bench) {
  const count = bench.isCheck ? 10 : 200;
  const url = await bench.createDatabase();

  await sql(url, await withModels(bench, 'Resourcery', count, (one) => one.call('tablesSql')));

  const series = await raceColdStarts(bench, [
    { name: 'the memory store', role: 'subject', count },
    { name: 'existing PostgreSQL tables', role: 'subject', count, url },
  ]);

  const title = `createRouter for ${count} models`;
  const timings = pick(series, 'time');

  const targets = timings.map(({ name, samples }) =>
    target(median(samples), `on ${name}`, atMost(250), TIME.format),
  );

  return [
    { title, unit: TIME, series: timings, targets },
    { title: `${title}: heap kept`, unit: MEMORY, series: pick(series, 'memory'), targets: [] },
  ];
}
