import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { runInNewContext } from 'node:vm';

import { buildSync } from 'esbuild';

const CORE = join(__dirname, '../..');

test('every error keeps its name in a minified bundle', () => {
  const { outputFiles } = buildSync({
    entryPoints: [join(CORE, 'src/index.ts')],
    globalName: 'core',
    bundle: true,
    minify: true,
    write: false,
  });

  const core = runInNewContext(`${outputFiles[0]?.text}; core`);
  const names = Object.keys(core).filter((name) => name.endsWith('Error'));

  class OutOfStockError extends core.ConflictError {}

  expect(names).toHaveLength(16);
  expect(names.map((name) => new core[name]([]).name)).toEqual(names);
  expect(core.JsonApiError.combine([new core.NotFoundError()]).name).toBe('NotFoundError');
  expect(new OutOfStockError().name).toBe('OutOfStockError');
});

describe('models that use another copy of class-transformer', () => {
  const folder = mkdtempSync(join(tmpdir(), 'resourcery-copies-'));

  beforeAll(() => {
    const original = dirname(require.resolve('class-transformer/package.json'));

    cpSync(original, join(folder, 'node_modules/class-transformer'), { recursive: true });
  });

  afterAll(() => rmSync(folder, { recursive: true }));

  const program = `
    class Key { token = 'secret'; label = 'Main'; }
    class Settings { key; }
    class User { id = 1; phone = '5550123'; }

    transformer.Exclude()(Key.prototype, 'token');
    transformer.Type(() => Key)(Settings.prototype, 'key');
    transformer.Transform(() => '****', { toPlainOnly: true })(User.prototype, 'phone');

    core.defineResource(User, {
      id: { property: 'id', type: 'integer' },
      attributes: { settings: { type: () => Settings }, phone: { type: 'string', transform: true } },
    });

    const { serializer, deserializer } = new core.Schema(User);

    deserializer
      .create({ type: 'User', attributes: { settings: { key: {} } } })
      .then((user) => console.log(JSON.stringify(serializer.attributes(user))));`;

  const core = JSON.stringify(join(CORE, 'dist/index.js'));

  test.each([
    ['main.cjs', `const core = require(${core}), transformer = require('class-transformer');`],
    ['main.mjs', `import * as transformer from 'class-transformer'; import core from ${core};`],
  ])('have their decorators applied, in %s', (file, imports) => {
    writeFileSync(join(folder, file), imports + program);

    expect(JSON.parse(execFileSync(process.execPath, [join(folder, file)]).toString())).toEqual({
      settings: { key: { label: 'Main' } },
      phone: '****',
    });
  });
});
