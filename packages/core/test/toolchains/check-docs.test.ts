import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { node, ROOT } from '../support/fixtures';

const PAGE = [
  '[This page](page.md#top), [no page](missing.md), `[code](code.md)`, [away](https://example.com)',
  '```ts',
  "import { unchecked } from '@resourcery/core';",
  '```',
  '```ts',
  "const name: string = unchecked('a');",
  "const count: number = unchecked('a');",
  '```',
  '```ts standalone',
  "const name = unchecked('a');",
  '```',
  '```json',
  'not TypeScript',
  '```',
];

test('the check of the docs fails on bad examples and links, by page and line', () => {
  const folder = mkdtempSync(join(tmpdir(), 'resourcery-'));

  writeFileSync(join(folder, 'page.md'), PAGE.join('\n'));

  try {
    expect(() => node([join(ROOT, 'scripts/check-docs.mjs'), 'page.md'], folder)).toThrow(
      /Problems: 3\.\npage\.md:1: .*missing\.md.*\npage\.md:7: TS2322.*\npage\.md:10: TS2304/,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
});
