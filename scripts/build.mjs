// Installs and builds whatever is out of date. It uses Node alone, since it runs on a fresh clone.

import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const stamp = join(root, 'node_modules', '.resourcery-installed');

function run(command, parameters) {
  const shell = command === 'npm' && process.platform === 'win32';
  const { status } = spawnSync(command, parameters, { cwd: root, stdio: 'inherit', shell });

  if (status !== 0) process.exit(status ?? 1);
}

/** Native addons are built for one version of Node, so that counts as well as the lockfile. */
function fingerprint() {
  const lockfile = readFileSync(join(root, 'package-lock.json'));

  return `${process.versions.modules} ${createHash('sha256').update(lockfile).digest('hex')}`;
}

function install() {
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === fingerprint()) return;

  console.log('Installing dependencies. Compiling SQLite can take a few minutes.');
  run('npm', [existsSync(join(root, 'node_modules')) ? 'install' : 'ci', '--include=dev']);
  writeFileSync(stamp, fingerprint());
}

function build() {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  const projects = Object.keys(packages).filter((path) =>
    /^(packages|examples)\/[^/]+$/.test(path),
  );

  run(process.execPath, [join('node_modules', 'typescript', 'bin', 'tsc'), '--build', ...projects]);
}

install();
build();
