import type { JsonValue, ValueType } from '@resourcery/core';
import { decodeAttribute, encodeStored, placeOf, VALUE_TYPES } from '@resourcery/core/internal';
import type { Column, Scalar } from '@resourcery/store';
import {
  decimalDecoder,
  decodeInteger,
  decodeNumber,
  storedKindOf,
} from '@resourcery/store/internal';
import type { Driver } from 'typeorm';

import type { Declaration } from '../declare/stated';
import type { Comparer, Dialect } from '../dialects/dialect';
import { kindOf, type ColumnMetadata } from './metadata';

type Reader = (raw: unknown) => JsonValue;

/** Gives the JSON form of what the driver hands over for a column that has no transformer. */
function readerOf(
  type: ValueType,
  column: ColumnMetadata,
  hydrate: (raw: unknown) => unknown,
): Reader {
  switch (storedKindOf(type)) {
    case 'integer':
      return decodeInteger;
    case 'number':
      return decodeNumber;
    case 'decimal':
      return decimalDecoder(column.scale);
    case 'string':
    case 'uuid':
    case 'bigint':
      return String;
    default:
      break;
  }

  if (!type.element || !column.isArray) return (raw) => type.encode(hydrate(raw));

  const readItem = readerOf(type.element, column, (item) => item);

  return (raw) =>
    ((Array.isArray(raw) ? raw : hydrate(raw)) as unknown[]).map((item) =>
      item === null ? null : readItem(item),
    );
}

/** An id or attribute, and the column that keeps it. */
export class Cell {
  readonly comparer: Comparer;

  private readonly driver: Driver;
  private readonly reader: Reader;
  /** TypeORM gives a bigint column to an entity as text, unless the entity asks for more. */
  private readonly holdsText: boolean;

  constructor(
    readonly member: Column,
    readonly column: ColumnMetadata,
    dialect: Dialect,
    stated: Declaration | undefined,
  ) {
    const statedType = (stated?.options as { type?: unknown } | undefined)?.type;
    const asksBigInt = stated?.designType === BigInt || statedType === 'bigint';

    this.driver = column.entityMetadata.dataSource.driver;
    this.reader = readerOf(member.type.stored?.base ?? member.type, column, (raw) =>
      this.hydrate(raw),
    );
    this.holdsText = member.type.kind === 'bigint' && !asksBigInt && !column.transformer;
    this.comparer = dialect.comparer(column, column.transformer ? undefined : member.type);
  }

  /** The JSON form of what the driver hands over. */
  read(raw: unknown): JsonValue {
    if (this.column.transformer) return encodeStored(this.member.type, this.hydrate(raw) ?? null);
    if (raw === null) return null;

    try {
      return this.reader(raw);
    } catch (cause) {
      const reason = (cause as Error).message;

      throw new TypeError(`A stored value of ${placeOf(this.member)} cannot be read: ${reason}.`, {
        cause,
      });
    }
  }

  /** The entity's value for what the driver hands over. */
  load(raw: unknown): unknown {
    return this.column.transformer ? this.hydrate(raw) : this.decode(this.read(raw));
  }

  /** The entity's value for a JSON form. */
  decode(json: JsonValue): unknown {
    const { member } = this;

    if (this.holdsText) return json;
    if (member.kind === 'attribute') return decodeAttribute(member, json);

    return member.type.kind === 'integer' ? Number(json) : (member.type.decode?.(json) ?? json);
  }

  /** What the column is compared with, to find a value of the member. */
  operand(value: Scalar): Scalar {
    const { transformer } = this.column;
    if (!transformer) return value;

    const stored = [transformer]
      .flat()
      .reduce<unknown>((held, step) => step.to(held), this.decode(value));

    const type = kindOf(this.column) === 'date' ? VALUE_TYPES.date : VALUE_TYPES.datetime;

    return (stored instanceof Date ? type : VALUE_TYPES.json).encode(stored) as Scalar;
  }

  private hydrate(raw: unknown): unknown {
    return this.driver.prepareHydratedValue(raw, this.column);
  }
}
