// Empty projects outside the checkout, which are removed when the process ends.

import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { manifestOf, PACKAGES, run } from './workspace.mjs';

const scratch = mkdtempSync(join(tmpdir(), 'resourcery-install-'));

process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function install(project, ...parameters) {
  run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...parameters], project);
}

export function emptyProject(name) {
  const project = join(scratch, name);
  const { devDependencies } = manifestOf('.');

  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  install(
    project,
    ...['typescript', '@types/node'].map((tool) => `${tool}@${devDependencies[tool]}`),
  );

  return project;
}

export function pack(name, parameters) {
  const folder = join(scratch, name);

  mkdirSync(folder);
  run('npm', ['pack', '--silent', '--pack-destination', folder, ...parameters]);

  return readdirSync(folder).map((file) => join(folder, file));
}

/** The tarballs of the published packages. */
export function packPackages(folder = 'packed') {
  return pack(
    folder,
    PACKAGES.flatMap((name) => ['--workspace', `packages/${name}`]),
  );
}
