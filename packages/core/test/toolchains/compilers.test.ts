// These run against the built package, as an application does.

import {
  cpSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

import { FIXTURES, node, REPORT, ROOT } from '../support/fixtures';

const MODULES = ['commonjs', 'module'];
const tool = (path: string) => join(ROOT, 'node_modules', path);

describe.each(['legacy', 'standard'])('%s decorators', (decorators) => {
  const isLegacy = decorators === 'legacy';
  let project: string;

  const write = (file: string, json: object) =>
    writeFileSync(join(project, file), JSON.stringify(json));

  const expected = (modules: string, hasMetadata: boolean) => ({
    ...REPORT,
    decorators,
    modules,
    reflectedType: hasMetadata ? 'datetime' : 'unknown',
  });

  beforeAll(() => {
    project = realpathSync(mkdtempSync(join(tmpdir(), 'resourcery-')));

    symlinkSync(tool(''), join(project, 'node_modules'), 'junction');
    cpSync(join(FIXTURES, 'types'), join(project, 'types'), { recursive: true });

    for (const type of MODULES) {
      cpSync(join(FIXTURES, 'circular'), join(project, type), { recursive: true });
      write(`${type}/package.json`, { type });
    }

    write('tsconfig.json', {
      compilerOptions: {
        strict: true,
        target: 'es2022',
        module: 'node20',
        types: ['node', 'jest'],
        skipLibCheck: true,
        isolatedModules: true,
        experimentalDecorators: isLegacy,
        emitDecoratorMetadata: isLegacy,
        rootDir: '.',
        outDir: 'built',
      },
    });
  });

  afterAll(() => rmSync(project, { recursive: true, force: true }));

  describe('under tsc', () => {
    let complaint: unknown;

    beforeAll(() => {
      try {
        node([tool('typescript/bin/tsc')], project);
      } catch (error) {
        complaint = error;
      }
    });

    test('right names compile, and every misspelled one is an error', () => {
      expect(complaint).toBeUndefined();
      expect(readFileSync(join(project, 'built/types/names.js'), 'utf8')).toContain('autor');
    });

    test.each(MODULES)('models that import each other work as %s', (type) => {
      write(`built/${type}/package.json`, { type });

      expect(JSON.parse(node([`built/${type}/main.js`], project))).toEqual(
        expected(type, isLegacy),
      );
    });
  });

  test.each(MODULES)('under tsx, which records no types, they work as %s', (type) => {
    expect(JSON.parse(node(['--import', 'tsx', `${type}/main.ts`], project))).toEqual(
      expected(type, false),
    );
  });

  test('under ts-jest, they work as commonjs and as module', () => {
    write('jest.config.json', {
      projects: MODULES.map((type) => ({
        displayName: type,
        roots: [`<rootDir>/${type}`],
        cacheDirectory: '<rootDir>/cache',
        transform: { '\\.ts$': ['ts-jest', { useESM: type === 'module' }] },
        extensionsToTreatAsEsm: type === 'module' ? ['.ts'] : [],
        moduleNameMapper: { '^\\./(post|user|report)\\.js$': './$1' },
      })),
    });

    node(['--experimental-vm-modules', tool('jest/bin/jest.js'), '--runInBand'], project);

    for (const type of MODULES) {
      const report = readFileSync(join(project, type, 'report.spec.ts.json'), 'utf8');

      expect(JSON.parse(report)).toEqual(expected(type, isLegacy));
    }
  });
});
