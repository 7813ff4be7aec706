import { existsSync } from 'node:fs';

import { sqlStore, type SqlStoreOptions } from '@resourcery/sql';

import { describeDatabase } from '../../../testing/test/support/databases';
import { open } from '../support/open';
import { ZOO } from '../support/zoo';

test.each<[SqlStoreOptions, RegExp]>([
  [{}, /either "url" or "db"/],
  [{ url: 'sqlite:' }, /must be sqlite:path/],
  [{ url: 'oracle://scott:tiger@127.0.0.1/db' }, /^(?!.*tiger).*postgres:\/\//],
  [{ db: {} as never }, /must be a Kysely instance/],
  [{ url: 'sqlite::memory:', replicas: ['mysql://127.0.0.1/db'] }, /same kind of database/],
  [{ url: 'sqlite::memory:', pool: { size: 0 } }, /pool.size must be a positive integer/],
])('%j is refused', (options, message) => {
  expect(() => sqlStore(options)).toThrow(message);
});

test.each([
  ['better-sqlite3', 'sqlite::memory:'],
  ['pg', 'postgresql://127.0.0.1:1/db'],
  ['mysql2', 'mariadb://127.0.0.1:1/db'],
])('without %s, the error gives the install command', async (driver, url) => {
  jest.doMock(driver, () => {
    throw Object.assign(new Error(`Cannot find module '${driver}'`), { code: 'MODULE_NOT_FOUND' });
  });

  await expect(open(sqlStore({ url }), ZOO)).rejects.toThrow(`npm install ${driver}`);

  jest.dontMock(driver);
});

describeDatabase('sqlite', 'a mistyped path', (database) => {
  test('is named, and no file is made', async () => {
    const url = await database.createUrl();
    const path = url.slice('sqlite:'.length);

    await expect(open(sqlStore({ url }), ZOO)).rejects.toThrow(`Cannot open ${path}`);
    expect(existsSync(path)).toBe(false);
  });
});

describeDatabase('mariadb', 'a mariadb:// URL', (database) => {
  test('works as mysql:// does', async () => {
    const url = (await database.createUrl()).replace('mysql:', 'mariadb:');

    expect(await (await open(sqlStore({ url, createTables: true }), ZOO)).ids('pens')).toEqual([]);
  });
});
