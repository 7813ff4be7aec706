// Gathers the built packages into the root's dist/, which is what an install from a git URL gets.
// npm installs only the root package from git, so `@resourcery/x` becomes its export `resourcery/x`.

import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

import { compile, manifestOf, PACKAGES, root } from './workspace.mjs';

const SPECIFIER = /(require\(|import\(|from )(['"])@resourcery\//g;

/** The root must list each package's dependencies too, or an install from git would lack them. */
function checkDependencies(name) {
  for (const kind of ['dependencies', 'peerDependencies']) {
    for (const [dependency, range] of Object.entries(manifestOf(`packages/${name}`)[kind] ?? {})) {
      const isMet = [range, '*'].includes(manifestOf('.')[kind]?.[dependency]);

      if (!dependency.startsWith('@resourcery/') && !isMet) {
        throw new Error(
          `Add "${dependency}": "${range}" to the root's ${kind}, as ${name} has it.`,
        );
      }
    }
  }
}

function copy(name) {
  const source = join(root, 'packages', name, 'dist');

  for (const file of readdirSync(source, { recursive: true })) {
    if (!/\.(js|d\.ts)$/.test(file)) continue;

    const target = join(root, 'dist', name, file);

    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(
      target,
      readFileSync(join(source, file), 'utf8').replace(SPECIFIER, '$1$2resourcery/'),
    );
  }
}

PACKAGES.forEach(checkDependencies);
compile(PACKAGES.map((name) => `packages/${name}`));
rmSync(join(root, 'dist'), { recursive: true, force: true });
PACKAGES.forEach(copy);
