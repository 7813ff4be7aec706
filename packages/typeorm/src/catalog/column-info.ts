import {
  identity,
  LOCAL_TIME,
  type ColumnInfo,
  type DialectName,
  type TimeZone,
} from '@resourcery/sql/internal';
import type { DataSource } from 'typeorm';

import { kindOf } from '../metadata/column-kinds';
import type { ColumnMetadata } from '../metadata/entities';
import { pgModuleOf, type PgModule } from '../metadata/typeorm-internals';

/** The engine's name for a type, where TypeORM's driver has another. */
const TYPE_NAMES: Readonly<Partial<Record<DialectName, Readonly<Record<string, string>>>>> = {
  postgres: {
    'character varying': 'varchar',
    character: 'bpchar',
    smallint: 'int2',
    integer: 'int4',
    bigint: 'int8',
    real: 'float4',
    'double precision': 'float8',
    boolean: 'bool',
    'timestamp without time zone': 'timestamp',
    'timestamp with time zone': 'timestamptz',
  },
  // TypeORM writes dates in one spelling, so they compare as text.
  sqlite: { date: 'date_text' },
};

/** The zone in which the DataSource's driver reads and writes a datetime that has none. */
export function timeZoneOf(dataSource: DataSource, dialect: DialectName): TimeZone | undefined {
  const { timezone, extra } = dataSource.options as {
    timezone?: string;
    extra?: { timezone?: string; types?: PgModule['types'] };
  };

  if (dialect === 'sqlite') return undefined;

  if (dialect === 'postgres') {
    const { defaults, types } = pgModuleOf(dataSource);

    return {
      ...(defaults.parseInputDatesAsUTC ? { toWallClock: identity } : LOCAL_TIME),
      toInstant: (wallClock) => parseTimestamp(extra?.types ?? types, wallClock),
    };
  }

  const zone = extra?.timezone ?? timezone ?? 'local';
  const offset = -Date.parse(`1970-01-01T00:00:00${zone}`);

  if (Number.isNaN(offset)) return LOCAL_TIME;

  return {
    toInstant: (wallClock) => new Date(Date.parse(wallClock) - offset),
    toWallClock: (instant) => new Date(instant.getTime() + offset),
  };
}

/** The instant that pg's parser, which an application may replace, takes a `timestamp` for. */
export function parseTimestamp(types: PgModule['types'], wallClock: string): Date {
  const TIMESTAMP_OID = 1114;

  return new Date(
    types.getTypeParser(TIMESTAMP_OID)(wallClock.replace('T', ' ').replace('Z', '')) as string,
  );
}

function sizesFor(column: ColumnMetadata): number[] {
  const { length, precision, scale = 0 } = column;
  const kind = kindOf(column);

  if (kind === 'decimal') return precision ? [precision, scale] : [];
  if (kind === 'datetime') return typeof precision === 'number' ? [precision] : [];

  return kind === 'text' && length !== '' ? [Number(length)] : [];
}

function formatOf(column: ColumnMetadata, dialect: DialectName): ColumnInfo['format'] {
  if (kindOf(column) === 'list') return 'comma-separated';

  return dialect === 'sqlite' && column.type === 'jsonb' ? 'sqlite-jsonb' : undefined;
}

/** What an entity's metadata says of a column or, if that is an array, of its items. */
export function columnInfoOf(column: ColumnMetadata, dialect: DialectName): ColumnInfo {
  const { dataSource, indices } = column.entityMetadata;
  const declared = String(dataSource.driver.normalizeType(column));

  return {
    name: column.databaseName,
    declared: column.unsigned ? `${declared} unsigned` : declared,
    type: TYPE_NAMES[dialect]?.[declared] ?? declared,
    sizes: sizesFor(column),
    nullable: column.isNullable || column.isVirtualProperty,
    hasLooseEquality: dialect === 'postgres' && Boolean(column.collation),
    uniqueIndexes: indices.filter(({ columns }) => columns[0] === column).map(({ name }) => name),
    format: formatOf(column, dialect),
    sortsByCodePoint: true,
    acceptsAnyNumberType: true,
  };
}
