import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { root, run } from '../../../scripts/workspace.mjs';

const folder = join(root, 'packages', 'bench');
const stamp = join(folder, 'node_modules', '.resourcery-installed');

/** Installs this package's dependencies, unless they already match its lockfile. */
export function installPeers() {
  const lockfile = readFileSync(join(folder, 'package-lock.json'));
  const fingerprint = createHash('sha256').update(lockfile).digest('hex');

  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint) return;

  console.log('Installing the peers.');

  // Some peers have an install script that reports to a server.
  run('npm', ['ci', '--ignore-scripts', '--no-audit', '--no-fund'], folder);
  writeFileSync(stamp, fingerprint);
}
