import type { FieldSchema, IdSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { memoize, quote } from '@resourcery/core/internal';

import type { Connection } from '../contract/store';

/** A filter or sort that does not fit the schema. The caller knows where it came from. */
export class QueryError extends Error {
  override readonly name = 'QueryError';

  constructor(
    message: string,
    /** The name of the limit that was exceeded, if that is the cause. */
    readonly limit?: string,
  ) {
    super(message);
  }
}

/** The fields, operators and limits that apply to a query, which depend on who wrote it. */
export interface QueryContext extends Pick<Connection, 'operators' | 'sortKeyType'> {
  /** The application's own query may use property names, and fields that clients may not. */
  readonly isTrusted: boolean;
  readonly limits?: FilterLimits;
}

export type FilterLimits = Readonly<
  Record<'filterConditions' | 'filterDepth' | 'filterValues', number>
>;

/** Finds the id or field of this name. */
export function findMember(
  schema: Schema,
  name: string,
  { isTrusted }: QueryContext,
): IdSchema | FieldSchema | undefined {
  if (name === 'id') return schema.id;

  return (isTrusted ? schema.member(name) : undefined) ?? schema.field(name);
}

/** Finds the id or field of this name, and throws unless it is stored. */
export function storedMember(
  schema: Schema,
  name: string,
  context: QueryContext,
): IdSchema | FieldSchema {
  const member = findMember(schema, name, context);

  if (!member) throw new QueryError(`${schema.type} has no field ${quote(name)}.`);

  if (member.kind !== 'id' && member.computed) {
    throw new QueryError(`${quote(name)} is computed, so it can be neither filtered nor sorted.`);
  }

  if (member.kind !== 'id' && !context.isTrusted) {
    requireAllowedBySubclasses(
      member,
      'be filtered or sorted',
      (subclassField) => !subclassField.computed,
    );
  }

  return member;
}

/** The first subclass, if any, whose own declaration of a field fails a test. */
export function findDisallowingSubclass<Field extends FieldSchema>(
  field: Field,
  allows: (subclassField: Field) => boolean,
): Schema | undefined {
  return field.schema.family.slice(1).find((subclass) => {
    const subclassField = subclass.member(field.property);

    return subclassField?.kind !== field.kind || !allows(subclassField as Field);
  });
}

/** A query over a class reads its subclasses' rows too, so each of them must allow it. */
export function requireAllowedBySubclasses<Field extends FieldSchema>(
  field: Field,
  use: string,
  allows: (subclassField: Field) => boolean,
): void {
  const subclass = findDisallowingSubclass(field, allows);

  if (subclass) {
    throw new QueryError(
      `${quote(field.name)} cannot ${use} here, since ${subclass.type} does not allow it.`,
    );
  }
}

/** A relationship's target types, without those that extend another target. */
export const branchesOf = memoize(({ targets }: RelationshipSchema): readonly Schema[] =>
  targets.filter(
    (target) => !targets.some((other) => other !== target && other.family.includes(target)),
  ),
);
