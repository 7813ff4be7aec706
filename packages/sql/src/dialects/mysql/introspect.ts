import { groupBy } from '@resourcery/store/internal';

import {
  sizesOf,
  tableInfo,
  type ColumnInfo,
  type ExistingTables,
} from '../../catalog/introspection';
import type { TextQuery } from '../dialect';

function selectText(columns: readonly string[], rest: string): string {
  return `select ${columns.map((sql, index) => `cast(${sql} as char) as c${index}`).join(', ')} ${rest}`;
}

const TABLE = 'if(@@lower_case_table_names = 0, table_name, lower(table_name))';
const HERE = 'where table_schema = database()';

const SERVER = selectText(['version()', '@@sql_mode', 'database()', '@@character_set_client'], '');

const TABLES = selectText(
  [TABLE, 'table_type', '@@lower_case_table_names'],
  `from information_schema.tables ${HERE}`,
);

const COLUMNS = selectText(
  [
    TABLE,
    'column_name',
    'column_type',
    'data_type',
    'is_nullable',
    'column_default',
    'extra',
    'character_set_name',
    'collation_name',
  ],
  `from information_schema.columns ${HERE} order by ordinal_position`,
);

const INDEXES = selectText(
  [TABLE, 'column_name', 'index_name', 'non_unique'],
  `from information_schema.statistics ${HERE} and seq_in_index = 1`,
);

/** Whether a server is MySQL or MariaDB. It refuses a connection on which text would not be safe. */
export async function identifyMysql(query: TextQuery): Promise<'mysql' | 'mariadb'> {
  const [[version = '', mode = '', database, charset] = []] = await query(SERVER);

  if (!database) throw new Error('The connection names no database. Add one: mysql://host/name.');

  if (charset !== 'utf8mb4') {
    throw new Error(`The connection's character set is ${charset}. It must be utf8mb4.`);
  }

  // Kysely and TypeORM have mysql2 escape their values with backslashes.
  if (mode.includes('NO_BACKSLASH_ESCAPES')) {
    throw new Error(
      'The sql_mode NO_BACKSLASH_ESCAPES is not safe with "db" or TypeORM. Turn it off, or use sqlStore with "url".',
    );
  }

  return version.includes('MariaDB') ? 'mariadb' : 'mysql';
}

function columnFrom(row: readonly string[], indexes: readonly string[][]): ColumnInfo {
  const [
    ,
    name = '',
    columnType = '',
    type = '',
    nullable,
    initial,
    extra = '',
    charset,
    collation,
  ] = row;
  const own = indexes.filter((index) => index[1] === name);
  const declared = collation ? `${columnType} collate ${collation}` : columnType;

  // MariaDB spells the lack of a default as the word NULL.
  const hasDefault = (initial ?? 'NULL') !== 'NULL' || extra.includes('GENERATED');

  return {
    name,
    declared,
    type: type.toLowerCase(),
    sizes: /^(?:enum|set)/.test(type) ? [] : sizesOf(columnType),
    nullable: nullable === 'YES',
    hasDefault,
    isAutoIncrement: extra.includes('auto_increment'),
    charset: charset ?? undefined,
    collation: collation ?? undefined,
    isIndexed: own.length > 0,
    uniqueIndexes: own.filter((index) => index[3] === '0').map((index) => index[2] ?? ''),
  };
}

export async function introspectMysql(
  query: TextQuery,
  wanted: readonly string[],
): Promise<ExistingTables> {
  const byTable = async (text: string): Promise<Map<string | undefined, string[][]>> =>
    groupBy(await query(text), ([table]) => table);

  const tables = await byTable(TABLES);
  const columns = await byTable(COLUMNS);
  const indexes = await byTable(INDEXES);
  const foldsCase = [...tables.values()][0]?.[0]?.[2] !== '0';

  return new Map(
    wanted.flatMap((name) => {
      const key = foldsCase ? name.toLowerCase() : name;
      const [table] = tables.get(key) ?? [];
      const found = columns.get(key)?.map((row) => columnFrom(row, indexes.get(key) ?? []));

      return table && found ? [[name, tableInfo(found, table[1] === 'VIEW', true)]] : [];
    }),
  );
}
