/** @type {import('jest').Config} */
module.exports = {
  roots: ['<rootDir>/packages', '<rootDir>/examples'],
  testMatch: ['**/test/**/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/', '/dist/'],
  modulePathIgnorePatterns: ['/dist/', '<rootDir>/packages/bench/'],
  testTimeout: 60_000,
  maxWorkers: 2,
  workerIdleMemoryLimit: '1GB',

  globalSetup: '<rootDir>/packages/testing/test/support/start-databases.mjs',
  globalTeardown: '<rootDir>/packages/testing/test/support/stop-databases.mjs',

  transform: {
    '\\.ts$': ['ts-jest', { tsconfig: '<rootDir>/tsconfig.base.json' }],
  },

  // Tests run against the source, so a change shows without a build.
  moduleNameMapper: {
    '^@resourcery/([a-z]+)$': '<rootDir>/packages/$1/src/index.ts',
    '^@resourcery/([a-z]+)/([a-z]+)$': '<rootDir>/packages/$1/src/$2.ts',
  },
};
