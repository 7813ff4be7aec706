import { join } from 'node:path';
import { runInNewContext } from 'node:vm';

import { buildSync } from 'esbuild';

import { FIXTURES, REPORT } from '../support/fixtures';

// On this platform esbuild fails on any import of a Node built-in.
const { outputFiles, metafile, warnings } = buildSync({
  entryPoints: [join(FIXTURES, 'circular/report.ts')],
  platform: 'browser',
  target: 'es2022',
  globalName: 'bundle',
  bundle: true,
  write: false,
  metafile: true,
});

test('core bundles for a browser, with its two dependencies and nothing else', () => {
  const packages = Object.keys(metafile.inputs).flatMap(
    (path) => /node_modules\/([^/]+)/.exec(path)?.[1] ?? [],
  );

  expect(warnings).toEqual([]);
  expect(new Set(packages)).toEqual(new Set(['class-transformer', 'reflect-metadata']));
  expect(Object.values(metafile.outputs)[0]?.imports).toEqual([]);
});

test.each([true, false])(
  "the bundle runs without Node's globals (code from strings: %s)",
  async (strings) => {
    const text = await runInNewContext(
      `${outputFiles[0]?.text}; bundle.report().then(JSON.stringify)`,
      {},
      { contextCodeGeneration: { strings } },
    );

    expect(JSON.parse(text)).toMatchObject(REPORT);
  },
);
