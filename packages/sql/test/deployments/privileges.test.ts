import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { sqlStore } from '@resourcery/sql';

import { describeDatabase, runSql } from '../../../testing/test/support/databases';
import { kyselyOn } from '../support/kysely';
import { describeRowSecurity } from '../support/row-security';
import { serve } from '../support/serve';

describeRowSecurity('a URL', (url) => sqlStore({ url }));
describeRowSecurity('Kysely', (url) => sqlStore({ db: kyselyOn(url) }));

@Resource('notes')
class Note {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string' }) text?: string;
}

describeDatabase('mariadb', 'a user who may only read', (database) => {
  async function readerUrl(tables: string) {
    const url = await database.createUrl();
    const name = new URL(url).pathname.slice(1);

    await runSql(url, `${tables} create user ${name}; grant select on ${name}.* to ${name}`);

    return url.replace('root@', `${name}@`);
  }

  test('gets 403 for each write', async () => {
    const url = await readerUrl(
      "create table notes (id int auto_increment primary key, text text); insert into notes values (1, 'a');",
    );
    const api = await serve([Note], { url });

    const responses = [
      await api.create('notes', { text: 'b' }),
      await api.patch('/notes/1', { data: { type: 'notes', id: '1', attributes: { text: 'b' } } }),
      await api.delete('/notes/1'),
      await api.get('/notes/1'),
    ];

    expect(responses.map(({ status }) => status)).toEqual([403, 403, 403, 200]);
  });

  test("is told at start-up, in the server's words, that tables cannot be created", async () => {
    await expect(serve([Note], { url: await readerUrl(''), createTables: true })).rejects.toThrow(
      'CREATE command denied',
    );
  });
});
