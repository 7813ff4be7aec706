// Installs and builds whatever is out of date, so that a fresh clone needs only Node and npm.

import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { compile, PACKAGES, root, run } from './workspace.mjs';

const stamp = join(root, 'node_modules', '.resourcery-installed');

/** Native addons are built for one version of Node, so that counts as well as the lockfile. */
function fingerprint() {
  const lockfile = readFileSync(join(root, 'package-lock.json'));

  return `${process.versions.modules} ${createHash('sha256').update(lockfile).digest('hex')}`;
}

function install() {
  const installed = existsSync(stamp) ? readFileSync(stamp, 'utf8') : undefined;
  if (installed === fingerprint()) return;

  // `npm install` keeps what is there, which is right unless it was built for another Node.
  const isReusable = installed
    ? installed.startsWith(`${process.versions.modules} `)
    : existsSync(join(root, 'node_modules', '.package-lock.json'));

  console.log('Installing dependencies. Compiling SQLite can take a few minutes.');
  run('npm', [isReusable ? 'install' : 'ci', '--include=dev']);
  writeFileSync(stamp, fingerprint());
}

install();

compile([
  ...PACKAGES.map((name) => `packages/${name}`),
  ...readdirSync(join(root, 'examples'))
    .map((name) => `examples/${name}`)
    .filter((folder) => existsSync(join(root, folder, 'tsconfig.json'))),
]);
