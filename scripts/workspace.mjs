// What the scripts share. It uses Node alone, since it runs before anything is installed.

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** The packages that are published. */
export const PACKAGES = ['core', 'store', 'sql', 'typeorm', 'router', 'testing'];

export function manifestOf(folder) {
  return JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
}

/** Runs a command with its output shown, and ends this process if it fails. */
export function run(command, parameters, cwd = root) {
  const shell = ['npm', 'npx'].includes(command) && process.platform === 'win32';
  const { status, error } = spawnSync(command, parameters, { cwd, stdio: 'inherit', shell });

  if (status !== 0) {
    console.error(`Failed: ${command} ${parameters.join(' ')}`, error?.message ?? '');
    process.exit(status ?? 1);
  }
}

/** Builds those of the TypeScript projects that are out of date. */
export function compile(projects) {
  run(process.execPath, [join('node_modules', 'typescript', 'bin', 'tsc'), '--build', ...projects]);
}
