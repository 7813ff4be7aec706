import { execFile } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

import mysql from 'mysql2/promise';

import { createDatabase, findProgram, freePort, serverProcess } from './server-process.mjs';

const run = promisify(execFile);

const SMALL_AND_FAST = [
  '--innodb-buffer-pool-size=64M',
  '--innodb-log-file-size=16M',
  '--innodb-flush-log-at-trx-commit=0',
  '--innodb-flush-method=nosync',
  '--innodb-doublewrite=0',
  '--innodb-file-per-table=0',
  '--debug-no-sync',
  '--skip-name-resolve',
];

/**
 * Starts a throw-away MariaDB on loopback. `createUrl()` makes an empty database, `halt()` and
 * `resume()` stop and start the server with its data, and `stop()` removes it.
 */
export async function startMariadb(flags = []) {
  const command = findProgram('mariadbd');
  const installer = findProgram('mariadb-install-db');
  const folder = await mkdtemp(join(tmpdir(), 'resourcery-mariadb-'));
  const port = await freePort();
  const url = `mysql://root@127.0.0.1:${port}/mysql`;
  const connect = () => mysql.createConnection(url);

  const common = [
    '--no-defaults',
    `--datadir=${folder}`,
    // A server that starts clears its temporary folder, so two must not share one.
    `--tmpdir=${folder}`,
    ...(process.getuid?.() === 0 ? ['--user=root'] : []),
    ...SMALL_AND_FAST,
  ];

  const server = serverProcess({
    command,
    args: [
      ...common,
      '--bind-address=127.0.0.1',
      `--port=${port}`,
      `--socket=${join(folder, 'socket')}`,
      '--max-connections=300',
      '--character-set-server=utf8mb4',
      // Far from UTC, so that code which depends on the server's zone shows it.
      '--default-time-zone=+05:30',
      ...flags,
    ],
    stopSignal: 'SIGTERM',
    connect,
  });

  async function stop() {
    await server.stop();
    await rm(folder, { recursive: true, force: true });
  }

  try {
    await run(installer, [...common, '--auth-root-authentication-method=normal', '--skip-test-db']);
    await server.start();
  } catch (error) {
    await stop();
    throw error;
  }

  const createUrl = () => createDatabase(url, connect);

  return { url, port, createUrl, halt: server.stop, resume: server.start, stop };
}
