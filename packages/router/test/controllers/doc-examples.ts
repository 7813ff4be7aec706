import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import ts from 'typescript';

const compilerOptions = {
  module: ts.ModuleKind.CommonJS,
  target: ts.ScriptTarget.ES2022,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
};

/** Runs the first example under a heading of the manual, and gives what it exports. */
export function runExample(page, heading) {
  const text = readFileSync(join(__dirname, '../../../../docs', page), 'utf8');
  const [, source] = /```ts.*\n([^]*?)```/.exec(text.split(`# ${heading}\n`)[1]);
  const exported = {};

  new Function('require', 'exports', 'jest', ts.transpile(source, compilerOptions))(
    require,
    exported,
    jest,
  );

  return exported;
}
