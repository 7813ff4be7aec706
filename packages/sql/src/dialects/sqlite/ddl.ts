import { columnOfType } from '../../catalog/introspection';
import type { ColumnSpec } from '../../catalog/table';
import type { Codec } from '../../codecs/codec';
import { storedKindOf } from '../../codecs/decoders';
import { createIndex, createTable, type Ddl } from '../ddl';
import { codecFor } from '../type-table';
import { SQLITE_TYPES } from './types';

function columnType({ type }: ColumnSpec): string {
  return SQLITE_TYPES[storedKindOf(type)].column;
}

/** An index serves a comparison only if it is on the very expression that is compared. */
function indexedValue(column: ColumnSpec): string {
  const codec = codecFor(SQLITE_TYPES, column.type, columnOfType(columnType(column))) as Codec;

  return codec.key(column.sql);
}

export const sqliteDdl: Ddl = {
  columnType,
  autoIncrement: 'autoincrement',
  createTables: (definitions) =>
    definitions.flatMap(({ table, lines, foreignKeys }) => [
      createTable(table, [...lines, ...foreignKeys]),
      ...table.indexes.map((index) => createIndex(table, index, indexedValue)),
    ]),
};
