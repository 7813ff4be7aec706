import { defaultName } from '../../catalog/default-name';
import { indexColumns, type ColumnSpec, type SqlTable } from '../../catalog/table';
import { storedKindOf } from '../../codecs/decoders';
import { createTable, type Ddl, type Definition } from '../ddl';
import { quoteWith } from '../dialect';
import type { TypeTable } from '../type-table';
import { DECIMAL } from './types';

export const quote = quoteWith('`');

/** An index entry has room for 768 characters, which several columns may have to share. */
function columnType(
  types: TypeTable,
  column: ColumnSpec,
  { indexes }: SqlTable<ColumnSpec>,
): string {
  const type = types[storedKindOf(column.type)].column;
  if (type !== 'longtext') return type;

  const using = indexes.filter(({ columns }) => columns.some((one) => one === column));

  if (column.member?.kind !== 'attribute' || using.some(({ isUnique }) => !isUnique)) {
    return 'varchar(255)';
  }

  return using.length > 0 ? 'varchar(768)' : type;
}

function linesOf({ table, lines, foreignKeys }: Definition): string[] {
  const values: string[] = [];

  /** "1.0" and "1.00" are the same number, so it is the number that has to be unique. */
  function uniqueKeyOf({ type, name, sql }: ColumnSpec): string {
    if (type.kind !== 'decimal') return sql;

    const value = quote(defaultName(name, 'as number'));

    values.push(`${value} ${DECIMAL} as (cast(${sql} as ${DECIMAL})) stored invisible`);

    return value;
  }

  const indexes = table.indexes.map((index) =>
    index.isUnique
      ? `unique key ${quote(index.name)} (${indexColumns(index, uniqueKeyOf)})`
      : `key ${quote(index.name)} (${indexColumns(index, ({ sql }) => sql)})`,
  );

  return [...lines, ...values, ...indexes, ...foreignKeys];
}

/** MySQL cannot roll DDL back, so each table is made whole by one statement. */
function createTables(definitions: readonly Definition[], collation: string): string[] {
  const options = `engine = InnoDB character set utf8mb4 collate ${collation}`;

  return [
    // Tables may point at each other.
    'set foreign_key_checks = 0',
    ...definitions.map((one) => `${createTable(one.table, linesOf(one))} ${options}`),
    'set foreign_key_checks = 1',
  ];
}

export function mysqlDdl(types: TypeTable, collation: string): Ddl {
  return {
    columnType: (column, table) => columnType(types, column, table),
    autoIncrement: 'auto_increment',
    createTables: (definitions) => createTables(definitions, collation),
  };
}
