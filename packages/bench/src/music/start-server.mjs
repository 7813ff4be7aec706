import { createTables, fill } from './database.mjs';

/** Starts a contender's server on a catalogue of its own. `refill()` undoes its writes. */
export async function startServer(bench, entrant) {
  const database = await bench.createDatabase();
  const module = new URL(`servers/${entrant.module}.mjs`, import.meta.url);
  const worker = bench.startWorker(entrant.name, module);

  await createTables(database);

  const { origin, copy } = await worker.call('start', database);
  const refill = () => fill(database, copy);

  await refill();

  return { ...entrant, worker, origin, database, refill };
}
