import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { sqlStore } from '@resourcery/sql';

import { describeEachDatabase, runSql } from '../../../testing/test/support/databases';
import { open } from '../support/open';
import { ZOO } from '../support/zoo';
import { readZoo } from '../support/zoo-rows';

// These databases stand for the ones that users have. Never write them again: if this test fails,
// it is the store that must change. A new format gets a folder of its own.
const SAMPLES = join(__dirname, 'written-by-0.1');

const sample = (name: string) => readFileSync(join(SAMPLES, name), 'utf8');

describeEachDatabase('a database written by version 0.1', (database) => {
  test('opens whole, and takes new rows', async () => {
    const url = await database.createUrl();

    if (database.name === 'sqlite') {
      copyFileSync(join(SAMPLES, 'zoo.sqlite'), url.slice('sqlite:'.length));
    } else await runSql(url, sample(`${database.name}.sql`));

    const zoo = await open(sqlStore({ url }), ZOO);

    expect(JSON.parse(await readZoo(zoo))).toEqual(JSON.parse(sample('rows.json')));
    expect(await zoo.ids('keepers', { 'watches.name': 'Ann' })).toEqual(['4']);
    expect((await zoo.insert('keepers', { wage: '1.0' })).id).toBe('25');
  });
});
