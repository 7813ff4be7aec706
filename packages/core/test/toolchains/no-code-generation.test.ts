/** @jest-environment ./packages/core/test/support/no-eval-environment.cjs */

import { readdirSync } from 'node:fs';
import { join } from 'node:path';

const folder = join(__dirname, '../serialize');

test('the engine refuses code from strings here, so only the fallback can be running', () => {
  expect(() => new Function('')).toThrow('Code generation from strings disallowed');
});

describe.each(readdirSync(folder))('without code generation, %s', (file) => {
  jest.requireActual(join(folder, file));
});
