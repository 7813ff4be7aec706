import { spawnSync } from 'node:child_process';

/** Checks one file with strict tsc, as an application would. Gives tsc's output and exit status. */
export function typeCheck(file: string): [output: string, status: number | null] {
  const { stdout, status } = spawnSync(
    process.execPath,
    [
      require.resolve('typescript/bin/tsc'),
      ...['--ignoreConfig', '--noEmit', '--strict', '--skipLibCheck'],
      ...['--module', 'node20', '--types', 'node'],
      file,
    ],
    { encoding: 'utf8' },
  );

  return [stdout, status];
}
