import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each package may import: core ← store ← sql, typeorm, router ← testing. */
const MAY_IMPORT = {
  core: [],
  store: ['core'],
  sql: ['core', 'store'],
  typeorm: ['core', 'store'],
  router: ['core', 'store'],
  testing: ['core', 'store', 'router'],
};

const DATABASES = ['kysely', 'pg', 'mysql2', 'better-sqlite3', 'typeorm'];
const HTTP = ['node:http', 'node:https', 'express', 'fastify', 'koa', 'hono'];

const ALSO_FORBIDDEN = {
  core: { regex: '^node:', message: 'core runs in a browser.' },
  router: {
    regex: `^(${DATABASES.join('|')})(/|$)`,
    message: 'The router never imports a database.',
  },
  ...Object.fromEntries(
    ['store', 'sql', 'typeorm'].map((name) => [
      name,
      { regex: `^(${HTTP.join('|')})(/|$)`, message: 'A store never sees HTTP.' },
    ]),
  ),
};

const importDirection = Object.entries(MAY_IMPORT).map(([name, allowed]) => {
  const others = Object.keys(MAY_IMPORT).filter((other) => !allowed.includes(other));

  const patterns = [
    {
      regex: `^@resourcery/(${others.join('|')})(/|$)`,
      message: `${name} may import only: ${allowed.join(', ') || 'no other package'}.`,
    },
    { regex: '/(src|dist)(/|$)', message: 'Import another package by its name.' },
    ...(ALSO_FORBIDDEN[name] ? [ALSO_FORBIDDEN[name]] : []),
  ];

  return {
    files: [`packages/${name}/src/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
});

export default defineConfig(
  { ignores: ['**/dist/', '**/coverage/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { curly: ['error', 'multi-line'] } },
  { files: ['**/*.{ts,mts,cts}'], extends: [typescript.configs.recommended] },
  {
    files: ['{packages,examples}/*/src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname },
    },
    rules: { '@typescript-eslint/explicit-function-return-type': 'error', eqeqeq: 'error' },
  },
  {
    files: ['**/*.{ts,mts,cts}'],
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  importDirection,
);
