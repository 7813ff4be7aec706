import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import ts from 'typescript';

import { describeEachStore, testUnless } from '../../../testing/test/support/databases';
import { CONTROLLER_OPTIONS, MODEL_OPTIONS } from './redeclarations';
import { serveShelter } from './shelter';

const OPTIONS = { ...MODEL_OPTIONS, ...CONTROLLER_OPTIONS };

/** The members of the interfaces of options in a source file, as `Interface.member`. */
function optionsDeclaredIn(file) {
  const text = readFileSync(join(__dirname, '../../..', file), 'utf8');

  return ts
    .createSourceFile(file, text, ts.ScriptTarget.Latest)
    .statements.filter(ts.isInterfaceDeclaration)
    .filter(({ name }) => /Options$|Definition$|^Hooks$/.test(name.text))
    .flatMap(({ name, members }) => members.map((member) => `${name.text}.${member.name.text}`));
}

test('each option and hook that a subclass can redeclare has a case', () => {
  const declared = [
    'core/src/declare/options.ts',
    'router/src/model/controller.ts',
    'router/src/hooks/hooks.ts',
  ].flatMap(optionsDeclaredIn);

  expect(Object.keys(OPTIONS).sort()).toEqual(declared.sort());
});

// A string names the case that stands for a group of options.
const cases = Object.entries(OPTIONS).flatMap(([option, given]) =>
  typeof given === 'string' ? [] : [given].flat().map((one) => [option, one]),
);

describeEachStore("a base type's URL gives no more than the subclass's own", (backend) => {
  for (const [option, given] of cases.filter(([, { checks }]) => checks)) {
    testUnless(backend.lacks[given.needs])(`with ${option} redeclared`, async () => {
      const served = await serveShelter(backend, given);
      const results = [];

      for (const [request] of given.checks) {
        results.push({
          own: await request(served.client, 'dogs', served),
          base: await request(served.client, 'animals', served),
        });
      }

      await served.router.close();

      expect(served.errors).toEqual([]);
      expect(results).toEqual(given.checks.map(([, own, base = own]) => ({ own, base })));
    });
  }

  test.each(cases.filter(([, { checks }]) => !checks))(
    'a conflicting %s stops start-up',
    async (_, given) => {
      await expect(serveShelter(backend, given)).rejects.toThrow(given.failsToStart);
    },
  );
});
