import { join } from 'node:path';

import { typeCheck } from '../../../testing/test/support/type-check';

test("each framework's own types accept its mount without a cast", () => {
  expect(typeCheck(join(__dirname, 'fixtures', 'typed-mounts.ts'))).toEqual(['', 0]);
});
