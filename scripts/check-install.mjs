// Installs Resourcery as a user would, into empty projects outside the checkout: once from the
// packed tarballs, and once from a git URL of the last commit. In each it compiles and runs the
// README's example and the tutorial.
//
//   node scripts/check-install.mjs [tarballs] [git]

import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

import { runPage } from './run-page.mjs';
import { manifestOf, PACKAGES, root, run } from './workspace.mjs';

const scratch = mkdtempSync(join(tmpdir(), 'resourcery-install-'));

process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

function install(project, ...parameters) {
  run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...parameters], project);
}

function emptyProject(name) {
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

/** Takes the checkout's compiled addon, which saves compiling the same version again. */
function addSqlite(project) {
  const folder = join('node_modules', 'better-sqlite3');
  const addon = join(folder, 'build', 'Release', 'better_sqlite3.node');

  install(
    project,
    '--ignore-scripts',
    `better-sqlite3@${manifestOf(folder).version}`,
    `typeorm@${manifestOf('node_modules/typeorm').version}`,
  );
  cpSync(join(root, addon), join(project, addon));
}

/** Each package must give the same exports to `require` and to `import`. */
function checkLoading(project, scope) {
  const script = `
    import assert from 'node:assert';
    import { createRequire } from 'node:module';

    for (const name of ${JSON.stringify(PACKAGES.map((name) => `${scope}/${name}`))}) {
      const required = Object.entries(createRequire(import.meta.url)(name));
      const imported = await import(name);

      assert(required.length > 0, name);
      for (const [key, value] of required) assert.strictEqual(imported[key], value, name + ' ' + key);
    }`;

  writeFileSync(join(project, 'load.js'), script);
  run(process.execPath, ['load.js'], project);
}

async function checkProject(project, scope) {
  addSqlite(project);
  checkLoading(project, scope);

  for (const page of ['README.md', 'docs/tutorial.md']) {
    await runPage(join(root, page), project, scope);
  }
}

function lint(tarball) {
  run('npx', ['publint', 'run', '--strict', tarball]);
  run('npx', ['attw', '--quiet', tarball]);
}

function pack(name, parameters) {
  const folder = join(scratch, name);

  mkdirSync(folder);
  run('npm', ['pack', '--silent', '--pack-destination', folder, ...parameters]);

  return readdirSync(folder).map((file) => join(folder, file));
}

const CHECKS = {
  async tarballs() {
    const tarballs = pack(
      'packed',
      PACKAGES.flatMap((name) => ['--workspace', `packages/${name}`]),
    );
    const project = emptyProject('from-tarballs');

    tarballs.forEach(lint);
    install(project, ...tarballs);
    await checkProject(project, '@resourcery');
  },

  async git() {
    const project = emptyProject('from-git');

    pack('packed-root', []).forEach(lint);
    install(project, `git+${pathToFileURL(root).href.replace(/\/$/, '')}`);
    await checkProject(project, 'resourcery');
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)) {
  await CHECKS[name]();
  console.log(`The install from ${name} works.`);
}
