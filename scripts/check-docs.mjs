// Type-checks the ```ts blocks of Markdown pages, and finds relative links to missing files.
//
//   node scripts/check-docs.mjs [pages…]
//
// A page's blocks are joined, in order, into one module. A block fenced ```ts standalone is a
// module of its own.

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

import ts from 'typescript';

const root = fileURLToPath(new URL('..', import.meta.url));

const FENCE = /^\s*(`{3,}|~{3,})\s*([^`]*)$/;
const INLINE_CODE = /(`+).*?\1/g;
const LINK = /\]\(\s*(?:<([^>]*)>|([^)\s]+))|^\s*\[[^\]^]+\]:\s*(\S+)/g;
const NOT_RELATIVE = /^(?:[a-z][a-z0-9+.-]*:|\/\/|#)/i;

function entriesOf(folder) {
  const path = join(root, folder);

  return existsSync(path) ? readdirSync(path).map((name) => join(path, name)) : [];
}

function defaultPages() {
  return [
    join(root, 'README.md'),
    join(root, 'CONTRIBUTING.md'),
    ...entriesOf('docs').filter((path) => path.endsWith('.md')),
    ...[...entriesOf('packages'), ...entriesOf('examples')].map((path) => join(path, 'README.md')),
  ].filter((path) => existsSync(path));
}

/** Splits a page into its prose and its fenced blocks. Every line keeps its number. */
function parsePage(page) {
  const prose = [];
  const blocks = [];
  let open;

  for (const [index, text] of readFileSync(page, 'utf8').split(/\r?\n/).entries()) {
    const [, fence, info] = FENCE.exec(text) ?? [];
    const line = { text, number: index + 1 };

    if (open && fence?.startsWith(open.fence) && info === '') {
      open = undefined;
    } else if (open) {
      open.lines.push(line);
    } else if (fence) {
      open = { fence, words: info.trim().split(/\s+/), number: line.number, lines: [] };
      blocks.push(open);
    } else {
      prose.push(line);
    }
  }

  return { page, prose, blocks, unclosed: open };
}

function* checkProse({ page, prose, unclosed }) {
  if (unclosed) yield { page, line: unclosed.number, message: 'This block is never closed.' };

  for (const { text, number } of prose) {
    for (const match of text.replace(INLINE_CODE, '').matchAll(LINK)) {
      const target = match[1] ?? match[2] ?? match[3];
      if (NOT_RELATIVE.test(target)) continue;

      const path = decodeURIComponent(target.replace(/[#?].*/, ''));

      if (!existsSync(join(path.startsWith('/') ? root : dirname(page), path))) {
        yield { page, line: number, message: `The link to ${target} leads to no file.` };
      }
    }
  }
}

/** A page's modules. Each is named as if it lay beside the page, so that its imports resolve. */
function modulesOf({ page, blocks }) {
  const typed = blocks.filter(({ words }) => ['ts', 'typescript'].includes(words[0]));
  const standalone = typed.filter(({ words }) => words.includes('standalone'));
  const joined = typed.filter((block) => !standalone.includes(block));

  return [joined.flatMap(({ lines }) => lines), ...standalone.map(({ lines }) => lines)]
    .filter((lines) => lines.length > 0)
    .map((lines, index) => ({ page, lines, name: `${page.replaceAll('\\', '/')}.${index}.mts` }));
}

/** Maps what each package exports to its source, so that no build is needed. */
function packagePaths() {
  const paths = {};

  for (const folder of entriesOf('packages')) {
    const manifest = join(folder, 'package.json');
    if (!existsSync(manifest)) continue;

    const { name, exports = {} } = JSON.parse(readFileSync(manifest, 'utf8'));

    for (const [entry, { types }] of Object.entries(exports)) {
      const source = types?.replace('./dist/', 'src/').replace(/\.d\.ts$/, '.ts');

      if (source) paths[name + entry.slice(1)] = [join(folder, source)];
    }
  }

  return paths;
}

function compile(modules) {
  const options = {
    strict: true,
    experimentalDecorators: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.Node20,
    lib: ['lib.es2023.d.ts'],
    types: ['node', 'jest'],
    typeRoots: [join(root, 'node_modules', '@types')],
    paths: packagePaths(),
    skipLibCheck: true,
    noEmit: true,
  };

  const texts = new Map(
    modules.map(({ name, lines }) => [name, lines.map(({ text }) => text).join('\n')]),
  );

  const host = ts.createCompilerHost(options);
  const { fileExists, readFile } = host;

  host.fileExists = (name) => texts.has(name) || fileExists(name);
  host.readFile = (name) => texts.get(name) ?? readFile(name);

  return ts.createProgram([...texts.keys()], options, host);
}

function* checkModules(modules) {
  if (modules.length === 0) return;

  const program = compile(modules);

  for (const { page, lines, name } of modules) {
    const file = program.getSourceFile(name);

    for (const { start = 0, code, messageText } of ts.getPreEmitDiagnostics(program, file)) {
      const { number } = lines[file.getLineAndCharacterOfPosition(start).line];
      const message = `TS${code}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;

      yield { page, line: number, message };
    }
  }
}

const named = process.argv.slice(2).map((page) => resolve(page));
const missing = named.filter((page) => !existsSync(page));

if (missing.length > 0) {
  console.error(`No such page: ${missing.join(', ')}`);
  process.exit(1);
}

const pages = (named.length > 0 ? named : defaultPages()).map(parsePage);
const modules = pages.flatMap(modulesOf);
const problems = [...pages.flatMap((page) => [...checkProse(page)]), ...checkModules(modules)];

for (const { page, line, message } of problems) {
  console.error(`${relative(process.cwd(), page)}:${line}: ${message}`);
}

console.log(`Pages: ${pages.length}. Modules: ${modules.length}. Problems: ${problems.length}.`);
process.exitCode = problems.length > 0 ? 1 : 0;
