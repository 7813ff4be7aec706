import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { startMariadb } from '../../../../scripts/databases/mariadb.mjs';
import { startPostgres } from '../../../../scripts/databases/postgres.mjs';

const EVERY_DATABASE = ['memory', 'sqlite', 'postgres', 'mariadb'];

async function startSqlite() {
  const folder = await mkdtemp(join(tmpdir(), 'resourcery-sqlite-'));

  return { url: folder, stop: () => rm(folder, { recursive: true, force: true }) };
}

const STARTERS = { sqlite: startSqlite, postgres: startPostgres, mariadb: startMariadb };

/** jest's global setup. It tells the tests where each database is through the environment. */
export default async function startDatabases() {
  const wanted = process.env.RESOURCERY_DATABASES?.split(',') ?? EVERY_DATABASE;
  const unknown = wanted.find((name) => !EVERY_DATABASE.includes(name));

  if (unknown !== undefined) {
    throw new Error(`RESOURCERY_DATABASES has "${unknown}". Use ${EVERY_DATABASE.join(', ')}.`);
  }

  const servers = (globalThis.resourceryServers = []);

  async function start(name) {
    if (!wanted.includes(name)) return { absence: 'not in RESOURCERY_DATABASES' };
    if (name === 'memory') return {};

    try {
      const server = await STARTERS[name]();
      servers.push(server);

      return { url: server.url };
    } catch (error) {
      console.warn(`\n${name} is not available: ${error.message}`);

      return { absence: error.message.split('\n')[0] };
    }
  }

  const entries = await Promise.all(EVERY_DATABASE.map(async (name) => [name, await start(name)]));

  process.env.RESOURCERY_TEST_SERVERS = JSON.stringify(Object.fromEntries(entries));
}
