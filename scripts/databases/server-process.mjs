import { execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { promisify } from 'node:util';

const START_TIMEOUT = 60_000;

/** The path of an installed program. Debian keeps servers in folders that are not on every PATH. */
export function findProgram(name) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', '/usr/local/sbin'];
  const path = folders.map((folder) => join(folder, name)).find(existsSync);

  if (!path) throw new Error(`${name} is not installed.`);

  return path;
}

/** PostgreSQL and PgBouncer refuse to run as root. */
export async function unprivilegedUser() {
  if (process.getuid?.() !== 0) return undefined;

  const idOf = async (flag) => Number((await promisify(execFile)('id', [flag, 'nobody'])).stdout);

  return { uid: await idOf('-u'), gid: await idOf('-g') };
}

/** A loopback port that nothing listens on. */
export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');

  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));

  return port;
}

/** Makes an empty database on the server behind a URL, and gives the URL of the new one. */
export async function createDatabase(url, connect) {
  const name = `db_${randomUUID().replaceAll('-', '')}`;
  const connection = await connect();

  await connection.query(`create database ${name}`).finally(() => connection.end());

  return url.replace(/\w+$/, name);
}

/** A database server as a child process, which can be stopped and started again. */
export function serverProcess({ command, args, options, stopSignal, connect }) {
  let child;

  const isRunning = () => child?.pid !== undefined && child.exitCode === null && !child.signalCode;
  const killOnExit = () => child.kill(stopSignal);

  async function start() {
    if (isRunning()) return;

    let log = '';

    child = spawn(command, args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
    child.on('error', (error) => (log += error.message));
    child.stderr.on('data', (chunk) => (log = (log + chunk).slice(-4000)));
    process.once('exit', killOnExit);

    for (const deadline = Date.now() + START_TIMEOUT; ; await pause(40)) {
      try {
        return await (await connect()).end();
      } catch (cause) {
        if (isRunning() && Date.now() < deadline) continue;

        await stop();
        throw new Error(`${command} did not start:\n${log}`, { cause });
      }
    }
  }

  async function stop() {
    process.off('exit', killOnExit);
    if (!isRunning()) return;

    child.kill(stopSignal);
    await once(child, 'exit');
  }

  return { start, stop };
}
