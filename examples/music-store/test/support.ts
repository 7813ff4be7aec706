import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { testClient } from '@resourcery/testing';

const data = process.env.RESOURCERY_TEST_DATA;
const folders = [];
const servers = [];

afterAll(async () => {
  await Promise.all(servers.map((server) => server.stop('SIGKILL')));

  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

export const describeWithChinook = data ? describe : describe.skip;

export const built = (name) => join(__dirname, '..', 'dist', name);

export function temporaryFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'music-store-')));

  return folders.at(-1);
}

/** The path of a copy of the Chinook database. */
export function copyOfChinook() {
  const path = join(temporaryFolder(), 'chinook.sqlite');

  copyFileSync(join(data, 'chinook', 'chinook.sqlite'), path);
  chmodSync(path, 0o644);

  return path;
}

/** Starts what `npm start` does, on a free port and far from UTC. */
export async function startServer(databaseUrl, cwd = temporaryFolder()) {
  const env = {
    ...process.env,
    PORT: '0',
    TZ: 'Pacific/Auckland',
    DATABASE_URL: databaseUrl ?? '',
  };
  const child = spawn(process.execPath, [built('main.js')], {
    env,
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');

  async function stop(signal = 'SIGTERM') {
    child.kill(signal);

    return (await exited)[0];
  }

  servers.push({ stop });

  const banner = String((await Promise.race([once(child.stdout, 'data'), exited]))[0]);
  const [origin] = /http:\/\/[\d.]+:\d+/.exec(banner);

  const client = testClient({
    fetch: async (request) =>
      fetch(request.url.replace('http://localhost', origin), {
        method: request.method,
        headers: request.headers,
        body: request.body && (await request.arrayBuffer()),
      }),
  });

  return { origin, banner, client, stop };
}
