import { readdirSync } from 'node:fs';
import { sep } from 'node:path';

import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each package may import: core ← store ← sql ← typeorm, and store ← router ← testing. */
const MAY_IMPORT = {
  core: [],
  store: ['core'],
  sql: ['core', 'store'],
  typeorm: ['core', 'store', 'sql'],
  router: ['core', 'store'],
  testing: ['core', 'store', 'router'],
};

/** A package's folders, the lowest first. Each may import only those before it. */
const LAYERS = {
  sql: ['codecs', 'catalog', 'dialects', 'compile', 'drivers', 'session', 'mapping'],
  typeorm: ['metadata', 'declare', 'catalog', 'driver', 'entities', 'session'],
  router: [
    'model',
    'parse',
    'render',
    'openapi',
    'hooks',
    'policy',
    'loading',
    'operations',
    'handlers',
    'http',
    'setup',
  ],
};

/** Names that only some of the router's files may import, from the modules that `regex` matches. */
const RESERVED_IN_ROUTER = [
  {
    regex: '^@resourcery/store/internal$',
    importNames: ['UnitOfWork', 'findRelatives', 'loadPath', 'relativesOf', 'storedMembers'],
    message: 'This reads the store without a scope. Use ScopedReader.',
    allowedIn: /^(policy\/|operations\/(?!list|read)|loading\/scoped-reader|handlers\/transaction)/,
  },
  {
    regex: '^@resourcery/core$',
    importNames: ['ForbiddenError'],
    message: 'Access decisions belong in policy/.',
    // The other two refuse a method that a URL does not take, whoever the caller is.
    allowedIn: /^(policy\/|http\/methods|parse\/operations)/,
  },
  {
    regex: '/policy/',
    importNames: ['notAllowed', 'unreadable'],
    message: 'Access decisions belong in policy/.',
    allowedIn: /^policy\//,
  },
];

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

function packagePatterns(name) {
  const allowed = MAY_IMPORT[name];
  const others = Object.keys(MAY_IMPORT).filter((other) => !allowed.includes(other));

  return [
    {
      regex: `^@resourcery/(${others.join('|')})(/|$)`,
      message: `${name} may import only: ${allowed.join(', ') || 'no other package'}.`,
    },
    { regex: '/(src|dist)(/|$)', message: 'Import another package by its name.' },
    ...(ALSO_FORBIDDEN[name] ? [ALSO_FORBIDDEN[name]] : []),
  ];
}

/** `file` is relative to the package's `src`. The files at its top may import every layer. */
function layerPatterns(name, file) {
  const [folder, ...rest] = file.split('/');
  if (!LAYERS[name] || rest.length === 0) return [];

  const index = LAYERS[name].indexOf(folder);
  if (index === -1) throw new Error(`Add the folder ${folder} of ${name} to LAYERS.`);

  const allowed = LAYERS[name].slice(0, index + 1);

  return [
    {
      regex: `^(\\.\\./){${rest.length}}(?!(${allowed.join('|')})/)`,
      message: `${folder} may import only: ${allowed.join(', ')}.`,
    },
  ];
}

function reservedNames(name, file) {
  return RESERVED_IN_ROUTER.filter(
    ({ allowedIn }) => name === 'router' && !allowedIn.test(file),
  ).map(({ regex, importNames, message }) => ({ regex, importNames, message }));
}

// One entry for each file, since a later entry for this rule would replace an earlier one.
const importDirection = Object.keys(MAY_IMPORT).flatMap((name) =>
  readdirSync(new URL(`packages/${name}/src`, import.meta.url), { recursive: true })
    .filter((path) => path.endsWith('.ts'))
    .map((path) => path.replaceAll(sep, '/'))
    .map((file) => ({
      files: [`packages/${name}/src/${file}`],
      rules: {
        'no-restricted-imports': [
          'error',
          {
            patterns: [
              ...packagePatterns(name),
              ...layerPatterns(name, file),
              ...reservedNames(name, file),
            ],
          },
        ],
      },
    })),
);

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
