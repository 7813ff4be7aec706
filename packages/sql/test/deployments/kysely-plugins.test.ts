import { Attribute, IdAttribute, Resource, ToMany } from '@resourcery/core';
import { OperationNodeTransformer, sql, TableNode, WhereNode } from 'kysely';

import {
  describeDatabase,
  describeEachDatabase,
  runSql,
} from '../../../testing/test/support/databases';
import { kyselyOn } from '../support/kysely';
import { serve } from '../support/serve';

@Resource('notes')
class Note {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string', unique: true }) text?: string;
  @ToMany(() => Note) links?: Note[];
}

const pluginOf = (transform) => ({
  transformQuery: ({ node }) => transform(node),
  transformResult: async ({ result }) => result,
});

class Prefixer extends OperationNodeTransformer {
  protected override transformTable({ table }: TableNode) {
    return TableNode.create(`acme_${table.identifier.name}`);
  }
}

const tenantFilter = (kind: string) =>
  pluginOf((node) =>
    node.kind === kind
      ? { ...node, where: WhereNode.create(sql`tenant = 1`.toOperationNode()) }
      : node,
  );

describeDatabase('postgres', 'withSchema', (database) => {
  test("creates, reads and writes that schema's tables, and no others", async () => {
    const url = await database.createUrl();
    const schema = `${(await runSql(url, 'select current_schema()'))[0]!.current_schema}.Acme`;
    const db = kyselyOn(url).withoutPlugins();

    await runSql(url, `create schema "${schema}"`);

    const usual = await serve([Note], { db, createTables: true });
    const acme = await serve([Note], {
      db: db.withSchema(schema),
      replicas: [url],
      createTables: true,
    });

    await usual.create('notes', { text: 'usual' });
    await acme.create('notes', { text: 'first' });
    await acme.create(
      'notes',
      { text: 'second' },
      { relationships: { links: { data: [{ type: 'notes', id: '1' }] } } },
    );

    expect(await acme.attributes('/notes/1')).toEqual({ text: 'first' });
    expect(await acme.ids('/notes/2/links')).toEqual(['1']);
    expect((await acme.delete('/notes/1')).status).toBe(204);

    expect(await runSql(url, 'select text from notes')).toEqual([{ text: 'usual' }]);
    expect(await runSql(url, `select text from "${schema}".notes`)).toEqual([{ text: 'second' }]);
  });

  test('is refused on a replica alone', async () => {
    const url = await database.createUrl();
    const replicas = [kyselyOn(url).withoutPlugins().withSchema('acme')];

    await expect(serve([Note], { url, replicas })).rejects.toThrow(
      'replica uses the schema "acme"',
    );
  });
});

for (const name of ['sqlite', 'mariadb'] as const) {
  describeDatabase(name, 'withSchema', (database) => {
    test("is refused, unless it names the connection's own database", async () => {
      const url = await database.createUrl();
      const db = kyselyOn(url).withoutPlugins();
      const own = name === 'sqlite' ? 'main' : new URL(url).pathname.slice(1);
      const api = await serve([Note], { db: db.withSchema(own), createTables: true });

      expect(await api.ids('/notes')).toEqual([]);
      await expect(serve([Note], { db: db.withSchema('acme') })).rejects.toThrow(
        'withSchema("acme")',
      );
    });
  });
}

describeEachDatabase("an application's own Kysely plugin", (database) => {
  async function startWith(plugin) {
    const db = kyselyOn(await database.createUrl()).withoutPlugins();
    const warnings: string[] = [];

    await serve(
      [Note],
      { db: db.withPlugin(plugin), createTables: true },
      { onWarning: ({ code }) => void warnings.push(code) },
    );

    return warnings;
  }

  test.each([
    ['renames the table', pluginOf((node) => new Prefixer().transformNode(node))],
    ['restricts the rows', tenantFilter('SelectQueryNode')],
    ['restricts the rows', tenantFilter('DeleteQueryNode')],
    ['refuses a query', pluginOf(() => JSON.parse('no tenant'))],
  ])('is refused if it %s', (problem, plugin) =>
    expect(startWith(plugin)).rejects.toThrow(problem),
  );

  test('gets a warning if it does nothing at start-up', async () => {
    expect(await startWith(pluginOf((node) => node))).toEqual(['kysely-plugin']);
  });
});
