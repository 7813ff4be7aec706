import type { AttributeType } from '@resourcery/core';
import type { StoredKind } from '@resourcery/sql/internal';

import type { ColumnMetadata } from './entities';

/** What a column holds, or each of its items does, whatever the database calls it. */
export type ColumnKind = keyof typeof TYPE_NAMES | 'other';

const TYPE_NAMES = {
  text: /^(?:String|text|citext|clob|(?:tiny|medium|long)text|n?(?:var)?char|(?:varying |native )?character(?: varying)?)$/,
  uuid: /^uuid$/,
  integer: /^(?:Number|integer|int[24]?|(?:tiny|small|medium)int)$/,
  bigint: /^(?:bigint|int8|unsigned big int)$/,
  float: /^(?:real|float[48]?|double(?: precision)?)$/,
  decimal: /^(?:decimal|numeric)$/,
  boolean: /^(?:Boolean|bool|boolean)$/,
  datetime: /^(?:Date|datetime|timestamp.*)$/,
  date: /^date$/,
  json: /^(?:jsonb?|simple-json)$/,
  enum: /^(?:simple-)?enum$/,
  /** Texts joined by commas. */
  list: /^(?:simple-array|set)$/,
};

const kinds = new WeakMap<ColumnMetadata, ColumnKind>();

/** The column's type as the entity spells it. */
export function typeNameOf({ type }: ColumnMetadata): string {
  return typeof type === 'function' ? type.name : type;
}

export function kindOf(column: ColumnMetadata): ColumnKind {
  let kind = kinds.get(column);

  if (!kind) {
    const match = Object.entries(TYPE_NAMES).find(([, names]) => names.test(typeNameOf(column)));

    kinds.set(column, (kind = (match?.[0] ?? 'other') as ColumnKind));
  }

  return kind;
}

/** The attribute type that each kind of column implies. */
export const IMPLIED_TYPES: Readonly<Partial<Record<ColumnKind, AttributeType>>> = {
  text: 'string',
  uuid: 'uuid',
  integer: 'integer',
  bigint: 'bigint',
  float: 'number',
  decimal: 'decimal',
  boolean: 'boolean',
  datetime: 'datetime',
  date: 'date',
  json: 'json',
  list: ['string'],
};

/** The columns that can hold each kind of value without a transformer. */
export const COLUMN_KINDS: Readonly<Record<StoredKind, readonly ColumnKind[]>> = {
  string: ['text', 'uuid', 'enum', 'other'],
  uuid: ['text', 'uuid'],
  integer: ['integer', 'bigint', 'decimal', 'float', 'enum'],
  bigint: ['integer', 'bigint', 'decimal'],
  number: ['integer', 'bigint', 'decimal', 'float', 'enum'],
  decimal: ['decimal', 'text'],
  boolean: ['boolean'],
  datetime: ['datetime'],
  date: ['date'],
  json: ['json', 'other'],
  array: ['json', 'list', 'other'],
};
