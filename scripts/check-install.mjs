// Installs Resourcery as a user would, into empty projects outside the checkout: once from the
// packed tarballs, and once from a git URL of the last commit. In each it compiles and runs the
// README's example and the tutorial. The second project starts with drivers that are too old.
//
//   node scripts/check-install.mjs [tarballs] [git]

import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

import { runPage } from './run-page.mjs';
import { emptyProject, install, pack, packPackages } from './scratch-projects.mjs';
import { manifestOf, PACKAGES, root, run } from './workspace.mjs';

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

/** npm must install Resourcery beside these, since an application may want core alone. */
const TOO_OLD = ['better-sqlite3@8.7.0', 'mysql2@2.3.3', 'pg@8.7.3', 'typeorm@0.3.17'];

/** A store that would use a peer which is too old must name the oldest version that works. */
function checkRefusals(project) {
  const script = `
    import assert from 'node:assert';
    import { sqlStore } from 'resourcery/sql';
    import { typeormStore } from 'resourcery/typeorm';

    const refusal = (name) => new RegExp('needs ' + name + ' [0-9.]+ or later');
    const here = encodeURIComponent(process.cwd());
    const open = async (url) => sqlStore({ url }).open([]);

    await assert.rejects(open('sqlite::memory:'), refusal('better-sqlite3'));
    await assert.rejects(open('mysql://localhost/none?socketPath=' + here + '/none'), refusal('mysql2'));
    await assert.rejects(open('postgres:///none?host=' + here), refusal('pg'));
    assert.throws(() => typeormStore({ createQueryRunner() {} }), refusal('typeorm'));`;

  writeFileSync(join(project, 'refusals.js'), script);
  run(process.execPath, ['refusals.js'], project);
  run(
    'npm',
    ['uninstall', '--no-audit', '--no-fund', ...TOO_OLD.map((peer) => peer.split('@')[0])],
    project,
  );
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

const CHECKS = {
  async tarballs() {
    const tarballs = packPackages();
    const project = emptyProject('from-tarballs');

    tarballs.forEach(lint);
    install(project, ...tarballs);
    await checkProject(project, '@resourcery');
  },

  /** An application of the TypeORM store need not name the engine that it runs on. */
  dependencies() {
    const tarballs = packPackages('packed-again');
    const sql = tarballs.find((tarball) => tarball.includes('resourcery-sql-'));
    const project = emptyProject('without-sql');

    // The override only says where to find the package, should something depend on it.
    run('npm', ['pkg', 'set', `overrides[@resourcery/sql]=file:${sql}`], project);
    install(project, ...tarballs.filter((tarball) => tarball !== sql));
    run(
      process.execPath,
      ['--input-type=commonjs', '-e', "require('@resourcery/typeorm')"],
      project,
    );
  },

  async git() {
    const project = emptyProject('from-git');

    pack('packed-root', []).forEach(lint);
    install(project, '--ignore-scripts', ...TOO_OLD);
    install(project, `git+${pathToFileURL(root).href.replace(/\/$/, '')}`);
    checkRefusals(project);
    await checkProject(project, 'resourcery');
  },
};

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)) {
  await CHECKS[name]();
  console.log(`The install from ${name} works.`);
}
