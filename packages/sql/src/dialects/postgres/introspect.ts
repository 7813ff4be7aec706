import { groupBy } from '@resourcery/store/internal';

import {
  sizesOf,
  tableInfo,
  type ColumnInfo,
  type ExistingTables,
} from '../../catalog/introspection';
import { quoteWith, type TextQuery } from '../dialect';

export const quote = quoteWith('"');

/** A dot separates a schema from its table. */
export function quoteTable(name: string): string {
  return name.split('.').map(quote).join('.');
}

// A domain is described by the type under it. A sequence counts only where the store may move it,
// and where the column has the plain unique index that "on conflict" needs.
const COLUMNS = `
  select wanted.name as c0, t.relkind::text as c1, a.attname::text as c2,
    format_type(base.oid, greatest(a.atttypmod, own.typtypmod)) as c3, base.typname::text as c4,
    a.attnotnull::text as c5, (a.atthasdef or a.attidentity <> '' or own.typdefault is not null)::text as c6,
    (not c.collisdeterministic)::text as c7,
    case when (a.atthasdef or a.attidentity <> '') and exists (
      select from pg_index i
      where i.indrelid = t.oid and i.indisunique and i.indimmediate and i.indpred is null
        and i.indnkeyatts = 1 and i.indkey[0] = a.attnum
    ) then (
      select name from pg_get_serial_sequence(wanted.quoted, a.attname) name
      where has_sequence_privilege(name, 'update') and has_sequence_privilege(name, 'select, usage')
    ) end as c8
  from unnest($1::text[], $2::text[]) wanted (name, quoted)
  join pg_class t on t.oid = to_regclass(wanted.quoted)
  join pg_attribute a on a.attrelid = t.oid and a.attnum > 0 and not a.attisdropped
  join pg_type own on own.oid = a.atttypid
  join pg_type base on base.oid = coalesce(nullif(own.typbasetype, 0), own.oid)
  left join pg_collation c on c.oid = a.attcollation
  order by a.attnum`;

function columnFrom(row: readonly string[]): ColumnInfo {
  const [, , name = '', declared = '', type = '', notNull, hasDefault, hasLooseEquality, sequence] =
    row;

  return {
    name,
    declared,
    type,
    sizes: sizesOf(declared),
    nullable: notNull !== 'true',
    hasDefault: hasDefault === 'true',
    isAutoIncrement: hasDefault === 'true',
    hasLooseEquality: hasLooseEquality === 'true',
    hasSequence: Boolean(sequence),
    isConflictTarget: Boolean(sequence),
  };
}

export async function introspectPostgres(
  query: TextQuery,
  tables: readonly string[],
  toSql = quoteTable,
): Promise<ExistingTables> {
  const rows = await query(COLUMNS, [tables, tables.map(toSql)]);

  return new Map(
    Array.from(
      groupBy(rows, ([table = '']) => table),
      ([table, columns]) => {
        const isView = !['r', 'p'].includes(columns[0]?.[1] ?? '');

        return [table, tableInfo(columns.map(columnFrom), isView, false)];
      },
    ),
  );
}
