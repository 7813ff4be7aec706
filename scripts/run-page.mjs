// Follows a Markdown page as a reader would. Its ```ts blocks, joined, are a server on port 3000.
// Each ```sh block that starts with curl is run against it, and must print what the ```json block
// after it shows. That block may leave members out.

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

import { freePort } from './databases/server-process.mjs';
import { run } from './workspace.mjs';

const COMPILER_OPTIONS = {
  target: 'es2022',
  module: 'node20',
  types: ['node'],
  strict: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
};

/** A value cut down to the members that the page shows. */
function shownPart(actual, shown) {
  if (
    typeof shown !== 'object' ||
    shown === null ||
    typeof actual !== 'object' ||
    actual === null
  ) {
    return actual;
  }
  if (Array.isArray(actual)) return actual.map((item, index) => shownPart(item, shown[index]));

  return Object.fromEntries(
    Object.keys(shown).map((key) => [key, shownPart(actual[key], shown[key])]),
  );
}

async function untilServing(port, server) {
  for (let attempt = 0; attempt < 200 && server.exitCode === null; attempt++) {
    if (await fetch(`http://127.0.0.1:${port}`, { method: 'HEAD' }).catch(() => undefined)) return;

    await pause(100);
  }

  throw new Error('The server did not start.');
}

/** Runs a page inside a project where the packages are installed under `scope`. */
export async function runPage(page, project, scope) {
  const port = await freePort();
  const folder = mkdtempSync(join(project, 'page-'));
  const text = readFileSync(page, 'utf8')
    .replaceAll('@resourcery/', `${scope}/`)
    .replace(/\b3000\b/g, port);
  const blocks = [...text.matchAll(/^```(.*)\n([^]*?)^```$/gm)].map(([, language, code]) => ({
    language,
    code,
  }));
  const requests = blocks.filter(
    ({ language, code }) => language === 'sh' && code.startsWith('curl'),
  );

  assert(requests.length > 0, `${page} has no request to try.`);

  writeFileSync(
    join(folder, 'server.ts'),
    blocks
      .filter(({ language }) => language === 'ts')
      .map(({ code }) => code)
      .join('\n'),
  );
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ compilerOptions: COMPILER_OPTIONS }),
  );
  run('npx', ['tsc', '--project', folder], project);

  const server = spawn(process.execPath, ['server.js'], { cwd: folder, stdio: 'inherit' });
  const exited = once(server, 'exit');

  try {
    await untilServing(port, server);

    for (const request of requests) {
      const shown = JSON.parse(blocks[blocks.indexOf(request) + 1].code);
      const printed = execFileSync('sh', ['-c', request.code], {
        env: { ...process.env, no_proxy: '*' },
        stdio: 'pipe',
      });

      assert.deepEqual(
        shownPart(JSON.parse(printed), shown),
        shown,
        `${request.code}printed ${printed}`,
      );
    }
  } finally {
    server.kill();
    await exited;
  }
}
