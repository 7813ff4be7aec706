import {
  diagnosePostgres,
  endsInSpace,
  foldCase,
  foldsInto,
  moreDigitsThan,
  notUuid,
  outsideBits,
  portableRegex,
} from '@resourcery/store/internal';

import { databaseTypeOf, kindOf, type ColumnMetadata } from '../mapping/metadata';
import { PostgresChannel } from '../session/postgres-channel';
import type { Dialect } from './dialect';
import { exactText, hasTimeZone, postgresComparer } from './postgres-comparers';

/** What pg would round, shift, pad or leave unparsed, depending on its settings. */
const READ_AS_TEXT: readonly string[] = ['bigint', 'decimal', 'date', 'enum', 'text'];

const BITS: Readonly<Record<string, number>> = { smallint: 16, integer: 32, bigint: 64 };

/** Whether the local clock shows the same at an earlier instant, as it does when it is put back. */
function isAmbiguous(instant: Date, column: ColumnMetadata): boolean {
  const { postgres: pg } = column.entityMetadata.dataSource.driver as {
    postgres?: { defaults?: { parseInputDatesAsUTC?: boolean } };
  };

  if (hasTimeZone(column) || pg?.defaults?.parseInputDatesAsUTC) return false;

  return new Date(instant).setHours(instant.getHours()) !== instant.getTime();
}

function misfit(value: unknown, column: ColumnMetadata): string | undefined {
  const type = databaseTypeOf(column);

  if (value instanceof Date) {
    return isAmbiguous(value, column)
      ? 'falls in an hour that the local clock repeats, which its column cannot tell apart'
      : undefined;
  }

  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  if (type in BITS) return outsideBits(BITS[type] as number)(value);
  if (type === 'real') return moreDigitsThan(6)(value);
  if (type === 'uuid') return notUuid(value);

  return type === 'character' ? endsInSpace(String(value)) : undefined;
}

export const postgres: Dialect = {
  select: (sql, column, isExact) =>
    isExact && READ_AS_TEXT.includes(kindOf(column))
      ? `(${sql})::text${column.isArray ? '[]' : ''}`
      : sql,

  comparer: postgresComparer,

  like(sql, pattern, foldsCase, bind) {
    const wanted = foldsCase ? foldCase(pattern) : pattern;
    const pairs = foldsCase ? foldsInto(wanted) : [];
    const capitals = pairs.map(([capital]) => capital).join('');
    const smalls = pairs.map(([, small]) => small).join('');

    return capitals === ''
      ? `${exactText(sql)} like ${bind(wanted)}`
      : `translate(${exactText(sql)}, ${bind(capitals)}, ${bind(smalls)}) like ${bind(wanted)}`;
  },

  match: (sql, pattern, bind) => `${exactText(sql)} ~ ${bind(portableRegex(pattern, '\\Z'))}`,

  holds(sql, column, item, value, bind) {
    const among = (items: string, test: string): string =>
      `exists (select from ${items} item where ${test})`;

    if (column.isArray) {
      return among(`unnest(${sql})`, postgresComparer(column, item).oneOf('item', [value], bind));
    }

    const items =
      kindOf(column) === 'list'
        ? `unnest(string_to_array(${sql}, ','))`
        : `jsonb_array_elements_text((${sql})::jsonb)`;

    return item.kind === 'decimal' || typeof value === 'number'
      ? among(items, `item::numeric = ${bind(value)}::numeric`)
      : among(items, `${exactText('item')} = ${bind(String(value))}`);
  },

  length(sql, column) {
    if (column.isArray) return `cardinality(${sql})::int8`;

    return kindOf(column) === 'list'
      ? `cardinality(string_to_array(${sql}, ','))::int8`
      : `jsonb_array_length((${sql})::jsonb)::int8`;
  },

  prefersExists: true,

  // A stronger lock would keep other transactions from pointing new rows at these.
  lock: (alias) => ` for no key update of ${alias}`,
  seal: ' for update',

  assign: (value, column, bind) =>
    bind(value instanceof Date && hasTimeZone(column) ? value.toISOString() : value),

  misfit,
  hasDefaults: true,
  overriding: ' overriding system value',

  passId: (table, { databaseName }, id, bind) =>
    `select setval(name, ${bind(id)}::int8) from pg_get_serial_sequence(${bind(table)}, ${bind(databaseName)}) name` +
    ` where ${bind(id)}::int8 > coalesce(pg_sequence_last_value(name::regclass), 0)`,

  ids(ids, column, bind) {
    const type = { integer: 'int8', bigint: 'int8', uuid: 'uuid' }[kindOf(column) as string];

    return `(select unnest(${bind(ids)}::${type ?? 'text'}[]) as value) ids`;
  },

  hasRowSecurity: true,
  diagnose: diagnosePostgres,
  channel: (dataSource, options) => new PostgresChannel(dataSource, options),
};
