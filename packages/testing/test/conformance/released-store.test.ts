import { join } from 'node:path';

import { conformanceCases } from '@resourcery/testing';

import { typeCheck } from '../support/type-check';
import RELEASED_CASES from './fixtures/released-cases.json';
import { releasedStore } from './fixtures/released-store';

describe('a store written for 0.1', () => {
  const cases = conformanceCases({ createStore: releasedStore });

  it('type-checks, with its exhaustive switches', () => {
    expect(typeCheck(join(__dirname, 'fixtures', 'released-store.ts'))).toEqual(['', 0]);
  });

  it.each(RELEASED_CASES)('passes %s', async (name) => {
    const found = cases.find((one) => one.name === name);

    expect(found).toBeDefined();
    await found.run();
  });
});
