import { ModelError } from '@resourcery/core';
import type { Warning } from '@resourcery/store';
import {
  TableNode,
  type Kysely,
  type KyselyPlugin,
  type OperationNode,
  type RootOperationNode,
} from 'kysely';

import type { Dialect, TextQuery } from '../../dialects/dialect';
import { postgres } from '../../dialects/postgres/dialect';
import { introspectPostgres } from '../../dialects/postgres/introspect';
import { sqlite } from '../../dialects/sqlite/dialect';
import type { KyselyInstance } from './pool';

// The store writes its own SQL, which no plugin sees. So it asks the plugins what they would do to
// a query on each table, follows `withSchema`, and refuses whatever else chooses other rows.

type AnyDatabase = Kysely<Record<string, Record<string, unknown>>>;

/** Kysely's own plugins, which do the same to every query. */
const BUILT_IN =
  /^(?:WithSchema|CamelCase|ParseJSONResults|DeduplicateJoins|HandleEmptyInLists|Noop)Plugin$/;

/** Kysely marks `getExecutor` as internal, and has no other way to list an instance's plugins. */
export function pluginsOf(target: string | KyselyInstance | undefined): readonly KyselyPlugin[] {
  return (target as Partial<AnyDatabase> | undefined)?.getExecutor?.().plugins ?? [];
}

function refuse(problem: string, cause?: unknown): never {
  const error = new ModelError([
    `${problem} sqlStore does not run Kysely's plugins. Use mappings and scopes instead, and pass db.withoutPlugins().`,
  ]);

  throw cause === undefined ? error : Object.assign(error, { cause });
}

/** Ignores case and underscores, which are all that `CamelCasePlugin` changes. */
function withoutCase(name: string): string {
  return name.toLowerCase().replaceAll('_', '');
}

/** The schema of the table in a query that was built without any condition. */
function schemaIn(query: RootOperationNode, table: string): string | undefined {
  const parts = query as {
    from?: { froms: readonly OperationNode[] };
    table?: OperationNode;
    where?: unknown;
    joins?: unknown;
  };
  const source = parts.from?.froms[0] ?? parts.table;

  if (parts.where || parts.joins || !source || !TableNode.is(source)) {
    refuse(`A plugin of "db" restricts the rows of the table "${table}".`);
  }

  const { schema, identifier } = source.table;

  if (withoutCase(identifier.name) !== withoutCase(table)) {
    refuse(`A plugin of "db" renames the table "${table}" to "${identifier.name}".`);
  }

  return schema?.name;
}

function schemaOf(db: AnyDatabase, name: string): string | undefined {
  // Kysely would take a dot for a schema, and " as " for an alias.
  const table = name.replace(/^.*\./, '').replaceAll(' as ', '_').trim();

  for (const write of [db.updateTable(table).set({ id: 1 }), db.deleteFrom(table)]) {
    let query: RootOperationNode;

    try {
      ({ query } = write.compile());
    } catch {
      // A plugin may forbid a write that has no condition.
      continue;
    }

    schemaIn(query, table);
  }

  let query: RootOperationNode;

  try {
    ({ query } = db.selectFrom(table).selectAll().compile());
  } catch (cause) {
    refuse(`A plugin of "db" refuses a query on the table "${table}".`, cause);
  }

  return schemaIn(query, table);
}

/** A dialect that finds each table where the application's own queries would. */
export async function followPlugins(
  dialect: Dialect,
  [primary, ...replicas]: readonly (string | KyselyInstance)[],
  query: TextQuery,
): Promise<Dialect> {
  const instances = [primary, ...replicas].filter(
    (one) => pluginsOf(one).length > 0,
  ) as AnyDatabase[];
  if (instances.length === 0) return dialect;

  // On the other databases, the store finds tables only in the connection's own.
  let only: string | undefined;

  if (dialect === sqlite) only = 'main';
  else if (dialect !== postgres) only = (await query('select cast(database() as char)'))[0]?.[0];

  function quoteTable(name: string): string {
    const isQualified = dialect === postgres && name.includes('.');
    const found = instances.map((instance) => schemaOf(instance, name));
    const schema = only ?? (instances[0] === primary ? found[0] : undefined);
    const other = found.find((one) => one !== undefined && one !== schema);

    if (other !== undefined && !isQualified) {
      throw new ModelError([
        only === undefined
          ? `A replica uses the schema "${other}", and the primary does not. Call withSchema on "db".`
          : `withSchema("${other}") is followed only on PostgreSQL. Connect to that database instead.`,
      ]);
    }

    const prefix = schema && !only && !isQualified ? `${dialect.syntax.quote(schema)}.` : '';

    return prefix + dialect.syntax.quoteTable(name);
  }

  const followed = { ...dialect, syntax: { ...dialect.syntax, quoteTable } };

  return dialect === postgres
    ? { ...followed, introspect: (query, names) => introspectPostgres(query, names, quoteTable) }
    : followed;
}

/** A plugin may act only during a request, where start-up cannot see what it does. */
export function pluginWarnings(db: KyselyInstance | undefined): Warning[] {
  if (pluginsOf(db).every((plugin) => BUILT_IN.test(plugin.constructor.name))) return [];

  return [
    {
      code: 'kysely-plugin',
      message:
        'sqlStore does not run the plugins of "db". If one of them limits access, use a scope too. Pass db.withoutPlugins() to silence this.',
    },
  ];
}
