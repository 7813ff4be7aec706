import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

test("each framework's own types accept its mount without a cast", () => {
  const { stdout, status } = spawnSync(
    process.execPath,
    [
      require.resolve('typescript/bin/tsc'),
      ...['--ignoreConfig', '--noEmit', '--strict', '--skipLibCheck'],
      ...['--module', 'node20', '--types', 'node'],
      join(__dirname, 'fixtures', 'typed-mounts.ts'),
    ],
    { encoding: 'utf8' },
  );

  expect([stdout, status]).toEqual(['', 0]);
});
