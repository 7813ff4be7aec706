import type { AttributeOptions, AttributeType, Class, IdOptions } from '@resourcery/core';
import { declareMemberType } from '@resourcery/core/internal';
import type { EntityMetadata } from 'typeorm';

import { IMPLIED_TYPES, kindOf, typeNameOf } from '../metadata/column-kinds';
import {
  isManaged,
  relationAt,
  statedMembers,
  type ColumnMetadata,
  type Declaration,
} from '../metadata/entities';

type Stated<Kind> = Declaration & { kind: Kind };

/** Types with no counterpart of their own, which drivers hand over as text. */
const TEXT_LIKE = /^(?:time(?:tz| with.*)?|inet|cidr|macaddr8?|money|xml|ltree|tsvector|.*range)$/;

function itemTypeOf(column: ColumnMetadata, designType: unknown): AttributeType | undefined {
  const kind = kindOf(column);

  if (column.enum) return kind === 'list' ? [column.enum as string[]] : (column.enum as string[]);

  if (designType === Number && kind === 'bigint') return 'integer';
  if (designType === Number && kind === 'decimal') return 'number';

  return IMPLIED_TYPES[kind] ?? (TEXT_LIKE.test(typeNameOf(column)) ? 'string' : undefined);
}

function typeOf(column: ColumnMetadata, designType: unknown): AttributeType | undefined {
  // A transformer may make anything of the column, so only the property's own type can tell.
  const type = column.transformer ? undefined : itemTypeOf(column, designType);

  return type && column.isArray ? [type] : type;
}

export function inferId(column: ColumnMetadata, { options, designType }: Stated<'id'>): IdOptions {
  const type = kindOf(column) === 'enum' ? 'string' : typeOf(column, designType);
  const hasSource = column.isGenerated || column.default !== undefined || options.generate;

  return { type: type as IdOptions['type'], client: hasSource ? undefined : 'required' };
}

function hasInitialValue(entity: EntityMetadata, column: ColumnMetadata): boolean {
  try {
    return ((entity.create() as Record<string, unknown>)[column.propertyName] ?? null) !== null;
  } catch {
    // The constructor needs arguments, so it gives no value of its own.
    return false;
  }
}

/** Writing such a column directly would bypass the relationship's hooks and access rules. */
function isExposedForeignKey(entity: EntityMetadata, column: ColumnMetadata): boolean {
  return [...statedMembers(entity.target as Class).values()].some((member) =>
    relationAt(entity, member)?.joinColumns.includes(column),
  );
}

function isUnique({ uniques, indices }: EntityMetadata, column: ColumnMetadata): boolean {
  return [...uniques, ...indices.filter((index) => index.isUnique && !index.where)].some(
    ({ columns }) => columns.length === 1 && columns[0] === column,
  );
}

export function inferAttribute(
  entity: EntityMetadata,
  column: ColumnMetadata,
  { options, designType }: Stated<'attribute'>,
): AttributeOptions {
  const { isNullable, isInsert, isUpdate, isVirtualProperty, transformer } = column;

  const readOnly =
    options.readOnly ?? (isManaged(column) || !isInsert || isExposedForeignKey(entity, column));

  const isReadOnly = readOnly || options.hidden === true;
  const hasDefault = column.default !== undefined || hasInitialValue(entity, column);
  const required = options.required ?? !(isNullable || isReadOnly || hasDefault);

  // What the database compares is not what the client sees.
  const isComparable = !transformer && kindOf(column) !== 'other';

  return {
    type: typeOf(column, designType),
    description: column.comment,
    readOnly,
    required,
    nullable: (isNullable || isVirtualProperty) && !required,
    immutable: !isUpdate && !isReadOnly,
    unique: isUnique(entity, column),
    writeOnly: !column.isSelect && !isReadOnly,
    // An explicit `true` would open a masked attribute to queries.
    ...(isComparable ? {} : { sortable: false, filterable: false }),
  };
}

/** An embedded entity inside another needs its class, or its decorators would not apply. */
function declareNestedClasses({ type, embeddeds }: EntityMetadata['embeddeds'][number]): void {
  for (const inner of embeddeds) {
    if (typeof type === 'function' && typeof inner.type === 'function') {
      declareMemberType(type as Class, inner.propertyName, inner.type as Class);
    }

    declareNestedClasses(inner);
  }
}

/** For an embedded entity, or a member that the entity's own code looks after. */
export function inferWithoutColumn(
  { embeddeds }: EntityMetadata,
  { property }: Stated<'attribute'>,
): AttributeOptions {
  const embedded = embeddeds.find(({ propertyName }) => propertyName === property);
  const model = embedded?.type;

  if (embedded) declareNestedClasses(embedded);

  return {
    type: typeof model === 'function' ? (): Class => model : undefined,
    nullable: embedded ? false : undefined,
    sortable: false,
    filterable: false,
  };
}
