import type { FieldSchema, IdSchema, JsonValue, Schema, ValueType } from '@resourcery/core';
import { VALUE_TYPES } from '@resourcery/core/internal';
import {
  codecFor,
  createCodec,
  decimalDecoder,
  idTypeOf,
  storedKindOf,
  withConverter,
  type Codec,
  type ColumnInfo,
  type Dialect,
  type ExistingTables,
  type TableColumn,
  type TimeZone,
} from '@resourcery/sql/internal';
import type { DataSource } from 'typeorm';

import { IMPLIED_TYPES, kindOf, type ColumnKind } from '../metadata/column-kinds';
import { hydrate, type ColumnMetadata } from '../metadata/entities';
import { columnInfoOf, timeZoneOf } from './column-info';
import type { MemberColumn } from './member-column';

/** These are read as TypeORM reads them, and the others by the engine's codecs. */
const HYDRATED: readonly ColumnKind[] = ['boolean', 'list', 'other', 'datetime', 'json'];

/** What mysql2 makes of a datetime or of JSON depends on its version and settings. */
const HYDRATED_ON_MYSQL: readonly ColumnKind[] = ['boolean', 'list', 'other'];

/** The type of what a column holds itself, whatever a transformer makes of that. */
function ownTypeOf(column: ColumnMetadata): ValueType {
  const implied = IMPLIED_TYPES[kindOf(column)];

  if (implied === 'integer') return VALUE_TYPES.bigint;

  return typeof implied === 'string' && implied !== 'uuid'
    ? VALUE_TYPES[implied]
    : VALUE_TYPES.string;
}

/** A column, and the codecs that check what TypeORM has prepared for it or for one of its items. */
export interface WrittenColumn {
  readonly column: TableColumn;
  readonly textCodec: Codec;
  readonly numberCodec: Codec;
}

/** Describes the columns of a DataSource's entities to the engine. */
export class ColumnMapper {
  private readonly timeZone: TimeZone | undefined;
  private readonly written = new Map<ColumnMetadata, WrittenColumn>();

  constructor(
    dataSource: DataSource,
    readonly dialect: Dialect,
    /** The tables as the database describes them, where that is needed beside the metadata. */
    private readonly existing: ExistingTables,
  ) {
    this.timeZone = timeZoneOf(dataSource, dialect.name);
  }

  get isMysql(): boolean {
    return this.dialect.name === 'mysql' || this.dialect.name === 'mariadb';
  }

  /** A column whose values pass between TypeORM and the driver unchanged. */
  rawColumn(column: ColumnMetadata, member?: IdSchema | FieldSchema): TableColumn {
    const type = VALUE_TYPES.string;
    const { select, assign } = this.rawParts(column);

    return this.describe(
      column,
      type,
      member,
      createCodec({ select, assign, decode: (raw) => raw as JsonValue }),
    );
  }

  discriminatorColumn(column: ColumnMetadata): TableColumn {
    return this.describe(column, VALUE_TYPES.string, undefined, createCodec({}));
  }

  /** A column of a primary key, or of a foreign key that points at `target`. */
  keyColumn(column: ColumnMetadata, target: Schema, member?: IdSchema | FieldSchema): TableColumn {
    const type = idTypeOf([target]);
    const described = this.describe(column, type, member, this.plainCodec(column, type));
    const hasSequence =
      member?.kind === 'id' && member.generate === 'increment' && this.dialect.name === 'postgres';

    return { ...described, info: { ...described.info, hasSequence } };
  }

  attributeColumn(stored: MemberColumn): TableColumn {
    const { member, column } = stored;
    const type = member.type.stored?.base ?? member.type;

    if (!column.transformer) {
      return this.describe(column, type, member, this.plainCodec(column, type));
    }

    // A transformer may give a fraction to compare a column of integers with.
    const own = ownTypeOf(column);
    const codec = this.codecOf(
      own.kind === 'bigint' ? VALUE_TYPES.decimal : own,
      this.infoOf(column),
    );

    // PostgreSQL's `json` has no operators, so JSON is compared by its text.
    const { exactText } = this.dialect.expressions;
    const isJson = kindOf(column) === 'json' && this.dialect.name === 'postgres';
    const comparison = isJson && { key: exactText, sortKey: exactText };
    const raw = { ...codec, ...comparison, select: this.rawParts(column).select };

    return this.describe(
      column,
      type,
      member,
      withConverter(raw, stored.converter(column.transformer)),
    );
  }

  writtenColumn(column: ColumnMetadata): WrittenColumn {
    let written = this.written.get(column);

    if (!written) {
      const [own, info] = [ownTypeOf(column), this.itemInfoOf(column)];
      const textCodec = this.codecOf(own, info);
      const numberCodec =
        own.kind === 'decimal' ? this.codecOf(VALUE_TYPES.number, info) : textCodec;

      this.written.set(
        column,
        (written = { column: this.rawColumn(column), textCodec, numberCodec }),
      );
    }

    return written;
  }

  /** The codec for a column that has no transformer. */
  private plainCodec(column: ColumnMetadata, type: ValueType): Codec {
    const codec = this.codecOf(type, this.infoOf(column));
    const kind = storedKindOf(type);

    if (kind === 'decimal') return { ...codec, decode: decimalDecoder(column.scale) };
    if (!(this.isMysql ? HYDRATED_ON_MYSQL : HYDRATED).includes(kindOf(column))) return codec;

    // Some versions of TypeORM would hydrate an array as if it were one of its items.
    const decode = (raw: unknown): JsonValue =>
      type.encode(column.isArray && Array.isArray(raw) ? raw : hydrate(column, raw));

    const { select } = this.rawParts(column);

    return { ...codec, select, decode: kind === 'string' ? String : decode };
  }

  /** SQLite's binary JSON is the one type that TypeORM, too, selects and assigns through SQL. */
  private rawParts(column: ColumnMetadata): Pick<Codec, 'select' | 'assign'> {
    const info = this.infoOf(column);

    return info.format === 'sqlite-jsonb' ? this.codecOf(VALUE_TYPES.json, info) : createCodec({});
  }

  /** A type that the engine does not know is compared as text. */
  private codecOf(type: ValueType, info: ColumnInfo): Codec {
    const { types, expressions } = this.dialect;

    return codecFor(types, type, info) ?? createCodec({ key: expressions.exactText });
  }

  private itemInfoOf(column: ColumnMetadata): ColumnInfo {
    const found = this.existing.get(column.entityMetadata.tablePath)?.column(column.databaseName);

    return { ...columnInfoOf(column, this.dialect.name), ...found, timeZone: this.timeZone };
  }

  private infoOf(column: ColumnMetadata): ColumnInfo {
    const info = this.itemInfoOf(column);

    return column.isArray ? { ...info, type: `_${info.type}` } : info;
  }

  private describe(
    column: ColumnMetadata,
    type: ValueType,
    member: IdSchema | FieldSchema | undefined,
    codec: Codec,
  ): TableColumn {
    const { databaseName: name, entityMetadata, propertyPath, isVirtualProperty, query } = column;
    const info = this.infoOf(column);

    return {
      name,
      sql: this.dialect.syntax.quote(name),
      type,
      nullable: info.nullable,
      label: `${entityMetadata.name}.${propertyPath}`,
      member,
      info,
      codec,
      expression: isVirtualProperty ? query : undefined,
    };
  }
}
