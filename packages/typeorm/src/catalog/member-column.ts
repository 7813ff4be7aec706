import type { JsonValue } from '@resourcery/core';
import { decodeAttribute, encodeStored, VALUE_TYPES } from '@resourcery/core/internal';
import type { Converter } from '@resourcery/sql/internal';
import type { Column, Scalar } from '@resourcery/store';

import { kindOf } from '../metadata/column-kinds';
import { hydrate, type ColumnMetadata, type Declaration } from '../metadata/entities';

/** An id or attribute, its column, and how an entity holds its value. */
export class MemberColumn {
  /** TypeORM gives a bigint column to an entity as text, unless the entity asks for a `bigint`. */
  private readonly holdsText: boolean;

  constructor(
    readonly member: Column,
    readonly column: ColumnMetadata,
    stated: Declaration | undefined,
  ) {
    const statedType = (stated?.options as { type?: unknown } | undefined)?.type;
    const asksBigInt = stated?.designType === BigInt || statedType === 'bigint';

    this.holdsText = member.type.kind === 'bigint' && !asksBigInt && !column.transformer;
  }

  /** The entity's value for a JSON form. */
  decode(json: JsonValue): unknown {
    const { member } = this;

    if (this.holdsText) return json;
    if (member.kind === 'attribute') return decodeAttribute(member, json);

    return member.type.kind === 'integer' ? Number(json) : (member.type.decode?.(json) ?? json);
  }

  /** The column's transformers, as the engine applies them to rows and filters. */
  converter(transformer: NonNullable<ColumnMetadata['transformer']>): Converter {
    const { member, column } = this;
    const dateType = kindOf(column) === 'date' ? VALUE_TYPES.date : VALUE_TYPES.datetime;

    return {
      read: (raw) => encodeStored(member.type, hydrate(column, raw) ?? null),

      write: (value): Scalar => {
        const stored = [transformer]
          .flat()
          .reduce<unknown>((held, step) => step.to(held), this.decode(value));

        return (stored instanceof Date ? dateType : VALUE_TYPES.json).encode(stored) as Scalar;
      },
    };
  }
}
