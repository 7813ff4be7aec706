import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

import { createMusicStore } from '../src/app';
import { seedIfEmpty } from '../src/catalogue';
import { temporaryFolder } from './support';

const modules = dirname(dirname(require.resolve('openapi-typescript/package.json')));

let router, server;

beforeAll(async () => {
  router = await createMusicStore('sqlite::memory:');
  server = createServer(router.listener);

  await seedIfEmpty(router);
  await once(server.listen(0, '127.0.0.1'), 'listening');
});

afterAll(async () => {
  await once(server.close(), 'close');
  await router.close();
});

test('a client typed from the description compiles, and runs against the store', async () => {
  const origin = `http://127.0.0.1:${server.address().port}`;
  const cwd = temporaryFolder();

  const node = (...args) =>
    promisify(execFile)(process.execPath, args, { cwd }).catch(({ stdout, stderr }) => {
      throw new Error(stdout + stderr);
    });

  symlinkSync(modules, join(cwd, 'node_modules'), 'junction');
  copyFileSync(join(__dirname, 'fixtures', 'typed-client.mts'), join(cwd, 'client.mts'));
  writeFileSync(join(cwd, 'openapi.json'), await (await fetch(`${origin}/openapi.json`)).text());

  await node(join(modules, 'openapi-typescript/bin/cli.js'), 'openapi.json', '--output', 'api.ts');
  await node(
    join(modules, 'typescript/bin/tsc'),
    ...['--strict', '--skipLibCheck', '--module', 'node20', '--types', 'node', 'client.mts'],
  );

  expect(JSON.parse((await node('client.mjs', origin)).stdout)).toEqual({
    track: ['Autumn', 660_000, 2],
    albums: ['The Four Seasons'],
    playlist: ['Longest', [true]],
    atomic: ['artists', 'albums'],
    deleted: [204, 'not-found'],
  });
}, 120_000);
