import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { startMariadb } from '../../../../scripts/databases/mariadb.mjs';
import { startPgBouncer } from '../../../../scripts/databases/pgbouncer.mjs';
import { startPostgres } from '../../../../scripts/databases/postgres.mjs';

const EVERY_STORE = [
  'memory',
  'sqlite',
  'postgres',
  'mariadb',
  'typeorm-sqlite',
  'typeorm-postgres',
  'typeorm-mariadb',
];

async function startSqlite() {
  const folder = await mkdtemp(join(tmpdir(), 'resourcery-sqlite-'));

  return { url: folder, stop: () => rm(folder, { recursive: true, force: true }) };
}

const STARTERS = { sqlite: startSqlite, postgres: startPostgres, mariadb: startMariadb };

/** PgBouncer runs whenever PostgreSQL does, if it is installed. */
async function startPooler(postgres, servers) {
  if (!postgres.url) return postgres;

  try {
    const server = await startPgBouncer(postgres.url);
    servers.push(server);

    return { url: server.url };
  } catch (error) {
    return { absence: error.message.split('\n')[0] };
  }
}

/** jest's global setup. It tells the tests where each database is through the environment. */
export default async function startDatabases() {
  const wanted = process.env.RESOURCERY_DATABASES?.split(',') ?? EVERY_STORE;
  const unknown = wanted.find((name) => !EVERY_STORE.includes(name));

  if (unknown !== undefined) {
    throw new Error(`RESOURCERY_DATABASES has "${unknown}". Use ${EVERY_STORE.join(', ')}.`);
  }

  const servers = (globalThis.resourceryServers = []);
  const starting = {};

  async function startServer(database) {
    const server = await STARTERS[database]();
    servers.push(server);

    return server;
  }

  async function start(name) {
    if (!wanted.includes(name)) return { absence: 'not in RESOURCERY_DATABASES' };
    if (name === 'memory') return {};

    try {
      // The two stores on one database share its server.
      const database = name.replace('typeorm-', '');
      const { url } = await (starting[database] ??= startServer(database));

      return { url };
    } catch (error) {
      console.warn(`\n${name} is not available: ${error.message}`);

      return { absence: error.message.split('\n')[0] };
    }
  }

  const entries = await Promise.all(EVERY_STORE.map(async (name) => [name, await start(name)]));

  const found = Object.fromEntries(entries);

  found.pgbouncer = await startPooler(found.postgres, servers);
  process.env.RESOURCERY_TEST_SERVERS = JSON.stringify(found);
}
