import { Attribute, IdAttribute, Resource, ToMany } from '@resourcery/core';
import { Controller, createRouter, type Router } from '@resourcery/router';
import type { Store } from '@resourcery/store';
import { testClient } from '@resourcery/testing';

import { describeDatabase, runSql } from '../../../testing/test/support/databases';

@Resource('docs')
export class Doc {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id!: number;
  @Attribute({ type: 'string' }) state?: string;
  @ToMany(() => Doc) links?: Doc[];
}

@Controller(Doc, { upsert: true })
class Docs {
  /** Carries on after a refused delete, which has already removed the row's links. */
  async afterUpdate({ resource }, { transaction }) {
    if (resource.state !== 'careless') return;

    await transaction.delete(await transaction.get(Doc, 3)).catch(() => {});
  }
}

const SCHEMA = `
  create table docs (id serial primary key, state text);
  create table docs_links (owner_id int references docs, member_id int references docs, primary key (owner_id, member_id));
  insert into docs (state) values ('open'), ('frozen'), ('kept'), ('secret'), ('open');
  insert into docs_links values (1, 2), (1, 3);

  alter table docs enable row level security;
  create policy reading on docs for select using (state <> 'secret');
  create policy adding on docs for insert with check (state = 'open');
  create policy changing on docs for update using (state <> 'frozen') with check (state <> 'banned');
  create policy deleting on docs for delete using (state = 'open');

  alter table docs_links enable row level security;
  create policy reading on docs_links for select using (true);
  create policy adding on docs_links for insert with check (member_id <> 5);
  create policy deleting on docs_links for delete using (member_id <> 2)`;

const doc = (id: string | undefined, state: string) => ({
  data: { type: 'docs', id, attributes: { state } },
});
const linkage = (...ids: string[]) => ({ data: ids.map((id) => ({ type: 'docs', id })) });

/** Tests a store of `Doc` that connects as a role to which policies and privileges apply. */
export function describeRowSecurity(way: string, storeOn: (url: string) => Store | Promise<Store>) {
  describeDatabase('postgres', `the database's own access rules, with ${way}`, (database) => {
    let owner: string;
    let role: string;
    let router: Router;
    let api: ReturnType<typeof testClient>;

    const contents = () =>
      runSql(
        owner,
        'select id, state from docs union all select owner_id, member_id::text from docs_links order by 1, 2',
      );

    beforeEach(async () => {
      owner = await database.createUrl();
      role = (await runSql(owner, 'select current_schema() as name'))[0]!.name as string;

      await runSql(
        owner,
        `${SCHEMA}; create role ${role} login; grant usage on schema ${role} to ${role};
        grant all on docs, docs_links, docs_id_seq to ${role}`,
      );

      router = await createRouter({
        resources: [Doc],
        controllers: [Docs],
        store: await storeOn(owner.replace('postgres@', `${role}@`)),
      });
      api = testClient(router);
    });

    afterEach(() => router.close());

    async function expectForbidden(request: () => Promise<{ status: number; body }>) {
      const before = await contents();
      const { status, body } = await request();

      expect([status, body.errors?.[0].code]).toEqual([403, 'forbidden']);
      expect(JSON.stringify(body)).not.toMatch(/policy|docs_links|permission/);
      expect(await contents()).toEqual(before);
    }

    test.each([
      ['a new row that fails a check', () => api.post('/docs', doc(undefined, 'kept'))],
      ['a changed row that fails a check', () => api.patch('/docs/1', doc('1', 'banned'))],
      ['an update of a row that may only be read', () => api.patch('/docs/2', doc('2', 'open'))],
      ['a PUT of such a row', () => api.put('/docs/2', doc('2', 'open'))],
      ['a delete of such a row', () => api.delete('/docs/2')],
      ['a delete of a row that may be updated', () => api.delete('/docs/3')],
      ['a write whose hook ignores a refusal', () => api.patch('/docs/5', doc('5', 'careless'))],
      ['a link that fails a check', () => api.post('/docs/1/relationships/links', linkage('5'))],
      ['removing a link that must stay', () => api.patch('/docs/1/relationships/links', linkage())],
    ])('refuse %s', (_, request) => expectForbidden(request));

    test.each([
      ['insert', () => api.post('/docs', doc(undefined, 'open'))],
      ['update', () => api.patch('/docs/1', doc('1', 'kept'))],
      ['delete', () => api.delete('/docs/5')],
    ])('refuse a write without the %s privilege', async (privilege, request) => {
      await runSql(owner, `revoke ${privilege} on docs from ${role}`);
      await expectForbidden(request);
    });

    test('allow the rest, and do not reveal a hidden row', async () => {
      const responses = [
        await api.post('/docs', doc(undefined, 'open')),
        await api.patch('/docs/1/relationships/links', linkage('2')),
        await api.patch('/docs/3', doc('3', 'open')),
        await api.delete('/docs/3'),
        await api.patch('/docs/4', doc('4', 'open')),
        await api.delete('/docs/4'),
      ];

      expect(responses.map(({ status }) => status)).toEqual([201, 204, 200, 204, 404, 404]);
    });
  });
}
