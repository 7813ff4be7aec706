import { groupBy } from '@resourcery/store/internal';

import {
  sizesOf,
  tableInfo,
  type ColumnInfo,
  type ExistingTables,
} from '../../catalog/introspection';
import type { TextQuery } from '../dialect';

// No pragma tells a column's collation, so if the DDL names one, every column is assumed to have it.
const COLUMNS = `
  select wanted.value as c0, t.type as c1, cast(t.type = 'view' or t.sql like '%collate%' as text) as c2,
    c.name as c3, c.type as c4, cast(c."notnull" as text) as c5,
    cast(c.dflt_value is not null or c.hidden > 1 as text) as c6, cast(c.pk as text) as c7
  from json_each(?) wanted
  join sqlite_master t on t.name = wanted.value collate nocase and t.type in ('table', 'view')
  join pragma_table_xinfo(t.name) c`;

function columnFrom(row: readonly string[], hasSimpleKey: boolean): ColumnInfo {
  const [, , hasLooseEquality, name = '', declared = '', notNull, hasDefault, keyPosition] = row;
  const type = declared.replace(/\s*\(.*/s, '').toLowerCase();
  const isRowId = hasSimpleKey && keyPosition === '1' && type === 'integer';

  return {
    name,
    declared,
    type,
    sizes: sizesOf(declared),
    nullable: notNull === '0' && !isRowId,
    hasDefault: hasDefault === '1',
    isAutoIncrement: isRowId,
    hasLooseEquality: hasLooseEquality === '1',
  };
}

export async function introspectSqlite(
  query: TextQuery,
  tables: readonly string[],
): Promise<ExistingTables> {
  const byTable = groupBy(await query(COLUMNS, [JSON.stringify(tables)]), ([table = '']) => table);

  return new Map(
    Array.from(byTable, ([table, rows]) => {
      const hasSimpleKey = rows.every((row) => Number(row[7]) < 2);
      const columns = rows.map((row) => columnFrom(row, hasSimpleKey));

      return [table, tableInfo(columns, rows[0]?.[1] === 'view', true)];
    }),
  );
}
