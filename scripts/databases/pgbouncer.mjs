import { chmod, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import pg from 'pg';

import { findProgram, freePort, serverProcess, unprivilegedUser } from './server-process.mjs';

/** Starts a throw-away PgBouncer on loopback, in transaction mode, for every database of a server. */
export async function startPgBouncer(postgresUrl) {
  const command = findProgram('pgbouncer');
  const folder = await mkdtemp(join(tmpdir(), 'resourcery-pgbouncer-'));
  const port = await freePort();
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;

  const settings = [
    '[databases]',
    `* = host=127.0.0.1 port=${new URL(postgresUrl).port} user=postgres`,
    '[pgbouncer]',
    'listen_addr = 127.0.0.1',
    `listen_port = ${port}`,
    'unix_socket_dir =',
    'auth_type = any',
    'pool_mode = transaction',
    'max_client_conn = 200',
    'default_pool_size = 12',
    // So that a client's next transaction is likely to get another server connection.
    'server_round_robin = 1',
    'server_idle_timeout = 5',
  ];

  await chmod(folder, 0o755);
  await writeFile(join(folder, 'pgbouncer.ini'), `${settings.join('\n')}\n`, { mode: 0o644 });

  const server = serverProcess({
    command,
    args: ['pgbouncer.ini'],
    options: { ...(await unprivilegedUser()), cwd: folder },
    // Later versions take SIGTERM to mean waiting for every client.
    stopSignal: 'SIGKILL',

    async connect() {
      const client = new pg.Client(url);
      await client.connect();

      return client;
    },
  });

  async function stop() {
    await server.stop();
    await rm(folder, { recursive: true, force: true });
  }

  try {
    await server.start();
  } catch (error) {
    await stop();
    throw error;
  }

  return { url, stop };
}
