// Sends mixed requests to a server process on a throw-away PostgreSQL, all on loopback. It fails on
// a 5xx, a lost write, a leaked connection or a growing heap.
//
//   npm run soak -- [--requests 200000] [--clients 16] [--minutes 30]

import { setTimeout as pause } from 'node:timers/promises';
import { parseArgs } from 'node:util';

import pg from 'pg';

import { startPostgres } from './databases/postgres.mjs';
import { connectionStates, findLostWrites } from './soak/audit.mjs';
import { Client } from './soak/client.mjs';
import { VirtualUser } from './soak/virtual-user.mjs';
import { startServer } from './test-server/start.mjs';

const MIB = 1024 * 1024;
const POOL_SIZE = 10;
const ROUNDS = 10;

/** Code is compiled and caches fill in the first rounds, so the heap is compared from here on. */
const WARM_ROUNDS = 3;
const MAX_HEAP_GROWTH = 2 * MIB;

/** The pool closes an idle connection after ten seconds, which would hide one that was left open. */
const CLOSE_TIMEOUT = 5000;

const mebibytes = (bytes) => `${(bytes / MIB).toFixed(1)} MiB`;

function readSettings() {
  const defaults = { requests: '200000', clients: '16', minutes: '30' };
  const options = Object.entries(defaults).map(([name, text]) => [
    name,
    { type: 'string', default: text },
  ]);
  const { values } = parseArgs({ options: Object.fromEntries(options) });

  for (const [name, text] of Object.entries(values)) {
    if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${name} must be a positive integer.`);

    values[name] = Number(text);
  }

  return values;
}

async function openAccounts(client, count) {
  const open = async (relationships) => {
    const body = { data: { type: 'accounts', relationships } };

    return (await client.send('POST', '/accounts', { body, expect: [201] })).body.data.id;
  };

  const parent = { data: { type: 'accounts', id: await open() } };
  const users = [];

  while (users.length < count) users.push(new VirtualUser(client, await open({ parent })));

  return users;
}

/** Runs the rounds, and gives what was measured at rest after each. */
async function runRounds({ requests, minutes }, server, database, client, users) {
  const deadline = performance.now() + minutes * 60_000;
  const samples = [];

  for (let round = 1; round <= ROUNDS; round++) {
    const start = performance.now();

    await Promise.all(
      users.map(async (user) => {
        while (client.sent < (requests * round) / ROUNDS) {
          if (performance.now() > deadline) throw new Error(`The ${minutes} minutes are over.`);

          await user.act();
        }
      }),
    );

    const seconds = (performance.now() - start) / 1000;
    const states = await connectionStates(database);
    const lost = await findLostWrites(database, users);
    const sample = { ...(await server.measure()), seconds, states, lost };

    samples.push(sample);

    console.log(
      `${String(client.sent).padStart(8)} requests   heap ${mebibytes(sample.heapUsed)}` +
        `   resident ${mebibytes(sample.rss)}   ${states.length} connections`,
    );
  }

  return samples;
}

/**
 * A router waits for every connection that is checked out, so a leaked one keeps it from closing.
 */
async function closesCleanly(server, database) {
  const deadline = performance.now() + CLOSE_TIMEOUT;
  let isClosed = false;

  server.close().then(
    () => (isClosed = true),
    () => {},
  );

  for (; performance.now() < deadline; await pause(50)) {
    if (isClosed && (await connectionStates(database)).length === 0) return true;
  }

  return false;
}

function report(client, samples, isClosed) {
  const { statuses, errors } = samples.at(-1);
  const [warm, last] = [samples[WARM_ROUNDS - 1].heapUsed, samples.at(-1).heapUsed];
  const seconds = samples.reduce((sum, sample) => sum + sample.seconds, 0);
  const durations = Float64Array.from(client.durations).sort();
  const percentile = (share) => `${durations[Math.floor(durations.length * share)].toFixed(1)} ms`;

  const maxOpen = Math.max(...samples.map(({ states }) => states.length));
  const busy = samples.flatMap(({ states }) => states).filter((state) => state !== 'idle');
  const lost = new Set(samples.flatMap((sample) => sample.lost));

  console.log(`
Requests     ${client.sent} in ${seconds.toFixed(0)} s, ${(client.sent / seconds).toFixed(0)} a second
Latency      median ${percentile(0.5)}, 99th percentile ${percentile(0.99)}
Statuses     ${Object.entries(statuses)
    .map(([status, count]) => `${status}: ${count}`)
    .join(', ')}
Lost writes  ${lost.size}
Connections  at most ${maxOpen}, ${busy.length} busy at rest, ${isClosed ? 'none' : 'some'} after closing
Heap         ${mebibytes(warm)} once warm, ${mebibytes(last)} at the end`);

  return [
    ...errors,
    ...lost,
    Object.keys(statuses).some((status) => status >= 500) && 'There were server errors.',
    (maxOpen > POOL_SIZE || busy.length > 0 || !isClosed) && 'A connection has leaked.',
    last - warm > MAX_HEAP_GROWTH && `The heap grew by more than ${mebibytes(MAX_HEAP_GROWTH)}.`,
  ].filter(Boolean);
}

async function soak(settings, cleanUps) {
  const postgres = await startPostgres();
  cleanUps.push(postgres.stop);

  const url = await postgres.createUrl();
  const server = await startServer({ database: { url, pool: { size: POOL_SIZE } } });
  cleanUps.push(server.kill);

  const database = new pg.Client(url);
  await database.connect();
  cleanUps.push(() => database.end());

  const client = new Client(server.url);
  const users = await openAccounts(client, settings.clients);

  const samples = await runRounds(settings, server, database, client, users)
    .catch(async (error) => {
      console.error((await server.measure()).errors.join('\n'));
      throw error;
    })
    .finally(() => client.close());

  return report(client, samples, await closesCleanly(server, database));
}

const cleanUps = [];

try {
  const failures = await soak(readSettings(), cleanUps);

  console.log(failures.length === 0 ? '\nPassed.' : `\nFailed:\n${failures.join('\n')}`);
  process.exitCode = failures.length === 0 ? 0 : 1;
} finally {
  for (const cleanUp of cleanUps.reverse()) await cleanUp();
}
