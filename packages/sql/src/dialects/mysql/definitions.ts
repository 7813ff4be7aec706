import { storedKindOf, type StoredKind } from '@resourcery/store/internal';

import { defaultName } from '../../mapping/names';
import { createTable, type Definition } from '../../tables/definitions';
import { keysOf, type ColumnPlan, type SqlTable, type TableColumn } from '../../tables/table';
import { quoteWith } from '../dialect';
import { DECIMAL } from './codecs';

export const quote = quoteWith('`');

/** A decimal is kept as text, since a decimal column would pad it to a fixed scale. */
export const TYPES: Readonly<Record<StoredKind, string>> = {
  string: 'longtext',
  uuid: 'char(36)',
  integer: 'bigint',
  bigint: 'bigint',
  boolean: 'tinyint(1)',
  number: 'double',
  decimal: 'varchar(67)',
  datetime: 'datetime(3)',
  date: 'date',
  json: 'longtext',
  array: 'longtext',
};

/** An index entry has room for 768 characters, which several columns may have to share. */
export function columnType(column: ColumnPlan, { indexes }: SqlTable): string {
  const type = TYPES[storedKindOf(column.type)];
  if (type !== 'longtext') return type;

  const using = indexes.filter(({ columns }) => columns.some((one) => one === column));

  if (column.role !== 'attribute' || using.some(({ isUnique }) => !isUnique)) return 'varchar(255)';

  return using.length > 0 ? 'varchar(768)' : type;
}

function linesOf({ table, lines, foreignKeys }: Definition): string[] {
  const values: string[] = [];

  /** "1.0" and "1.00" are the same number, so it is the number that has to be unique. */
  function uniqueKeyOf({ type, name, sql }: TableColumn): string {
    if (type.kind !== 'decimal') return sql;

    const value = quote(defaultName(name, 'as number'));

    values.push(`${value} ${DECIMAL} as (cast(${sql} as ${DECIMAL})) stored invisible`);

    return value;
  }

  const indexes = table.indexes.map((index) =>
    index.isUnique
      ? `unique key ${quote(index.name)} (${keysOf(index, uniqueKeyOf)})`
      : `key ${quote(index.name)} (${keysOf(index, ({ sql }) => sql)})`,
  );

  return [...lines, ...values, ...indexes, ...foreignKeys];
}

/** MySQL cannot undo a definition, so each table is made whole by one statement. */
export function createTables(definitions: readonly Definition[], collation: string): string[] {
  const options = `engine = InnoDB character set utf8mb4 collate ${collation}`;

  return [
    // Tables may point at each other.
    'set foreign_key_checks = 0',
    ...definitions.map((one) => `${createTable(one.table, linesOf(one))} ${options}`),
    'set foreign_key_checks = 1',
  ];
}
