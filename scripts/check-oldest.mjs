// Installs the packed packages beside the oldest TypeORM and drivers that they accept, type-checks
// a use of them, and runs the conformance suite on those versions. Then it adds pg-native, which
// TypeORM prefers to pg wherever it can load it, and runs the TypeORM store's share again.
//
// It needs a build, MariaDB, a C++ compiler and libpq's headers.

import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

import { OLDEST_VERSIONS } from '@resourcery/sql/internal';

import jestConfig from '../jest.config.js';
import { emptyProject, install, packPackages } from './scratch-projects.mjs';
import { root, run } from './workspace.mjs';

/** An old lockfile also pins the drivers' own dependencies, such as pg-pool, to this date. */
const LOCKED_ON = '2024-07-01';

const TYPEORM_TESTS = [
  'packages/typeorm/test/conformance/conformance',
  'packages/typeorm/test/sessions',
];

/** TypeORM 0.3.20 sends no query events on SQLite. */
const ALL_BUT_QUERY_EVENTS = "^(?!.*\\(sqlite\\).*through the DataSource's subscribers)";

function installOld(project, ...packages) {
  install(project, '--save-exact', `--before=${LOCKED_ON}`, ...packages);
}

function checkTypes(project) {
  const program = `
    import { createRouter } from '@resourcery/router';
    import { sqlStore } from '@resourcery/sql';
    import { typeormStore } from '@resourcery/typeorm';
    import { DataSource } from 'typeorm';

    const dataSource = new DataSource({ type: 'postgres' });

    await createRouter({ resources: [], store: typeormStore(dataSource) });
    await createRouter({ resources: [], store: sqlStore({ url: 'sqlite::memory:' }) });`;

  writeFileSync(join(project, 'main.ts'), program);
  run(
    'npx',
    ['tsc', '--noEmit', '--strict', '--module', 'nodenext', '--types', 'node', 'main.ts'],
    project,
  );
}

/** Runs tests of the checkout with the project's TypeORM and drivers. */
function runTests(project, databases, tests) {
  const peers = `^(${Object.keys(OLDEST_VERSIONS).join('|')})(/.*)?$`;
  const moduleNameMapper = {
    ...jestConfig.moduleNameMapper,
    [peers]: join(project, 'node_modules', '$1$2'),
  };

  process.env.RESOURCERY_DATABASES = databases;
  run('npx', [
    'jest',
    '--config',
    JSON.stringify({ ...jestConfig, rootDir: root, moduleNameMapper }),
    `--testNamePattern=${ALL_BUT_QUERY_EVENTS}`,
    ...tests,
  ]);
}

// Without optimisation, SQLite compiles in a fraction of the time.
process.env.CFLAGS = process.env.CXXFLAGS = '-O0';

const project = emptyProject('oldest');

installOld(project, ...Object.entries(OLDEST_VERSIONS).map((peer) => peer.join('@')));
install(project, ...packPackages());
checkTypes(project);
runTests(project, 'sqlite,postgres,mariadb', [
  'packages/testing/test/conformance/stores',
  ...TYPEORM_TESTS,
]);

installOld(project, 'pg-native');

if (!createRequire(join(project, 'main.ts'))('pg').native) {
  throw new Error('pg cannot load pg-native.');
}

runTests(project, 'postgres', TYPEORM_TESTS);
console.log('The oldest versions work, and so does pg-native.');
