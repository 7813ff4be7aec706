import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

import { conformanceCases } from '@resourcery/testing';

import RELEASED_CASES from './fixtures/released-cases.json';
import { releasedStore } from './fixtures/released-store';

describe('a store written for 0.1', () => {
  const cases = conformanceCases({ createStore: releasedStore });

  it('type-checks, with its exhaustive switches', () => {
    const { stdout, status } = spawnSync(
      process.execPath,
      [
        require.resolve('typescript/bin/tsc'),
        ...['--ignoreConfig', '--noEmit', '--strict', '--skipLibCheck'],
        ...['--module', 'node20', '--types', 'node'],
        join(__dirname, 'fixtures', 'released-store.ts'),
      ],
      { encoding: 'utf8' },
    );

    expect([stdout, status]).toEqual(['', 0]);
  });

  it.each(RELEASED_CASES)('passes %s', async (name) => {
    const found = cases.find((one) => one.name === name);

    expect(found).toBeDefined();
    await found.run();
  });
});
