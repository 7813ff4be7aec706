import type { JsonValue } from '@resourcery/core';
import { cutDatetime, storedFormOf } from '@resourcery/core/internal';
import { StoreError } from '@resourcery/store';
import { longerThan, outsidePrecision } from '@resourcery/store/internal';

import { keyColumnOf } from '../compile/routes';
import type { Dialect } from '../dialects/dialect';
import type { EntityMap } from '../mapping/entity-map';
import { kindOf, type ColumnKind, type ColumnMetadata } from '../mapping/metadata';
import { isRelation, valueIn, type Entity, type Slot } from './properties';

const NUMERIC: readonly ColumnKind[] = ['integer', 'bigint', 'decimal', 'float'];

function isNumeric(value: unknown): boolean {
  return typeof value === 'string' ? /^-?\d+(?:\.\d+)?$/.test(value) : Number.isFinite(value);
}

/** Says why one prepared value, or one item of an array, would be cut or rounded. */
function misfitOf(dialect: Dialect, column: ColumnMetadata, value: unknown): string | undefined {
  const { length, precision, scale = 0 } = column;
  const kind = kindOf(column);

  if (value === null || typeof value === 'function') return undefined;
  if (typeof value === 'bigint') return misfitOf(dialect, column, String(value));
  if (NUMERIC.includes(kind) && !isNumeric(value)) return 'must be a number';

  const isTooLong =
    kind === 'text' && length !== '' && longerThan(Number(length))(`${value as string}`);
  const isTooFine =
    kind === 'decimal' && precision && outsidePrecision([precision, scale])(value as JsonValue);

  return isTooLong || isTooFine || dialect.misfit(value, column);
}

/** TypeORM joins the items with commas, and splits the text again when it loads them. */
function misfitOfList(column: ColumnMetadata, items: unknown): string | undefined {
  if (kindOf(column) !== 'list' || column.transformer || !Array.isArray(items)) return undefined;
  if (items.length === 1 && items[0] === '') return 'must not hold only an empty text';

  return items.some((item) => String(item).includes(','))
    ? 'must not hold a text with a comma'
    : undefined;
}

/** The value as TypeORM's driver expects it from an entity. */
function heldFor(map: EntityMap, column: ColumnMetadata, entity: Entity): unknown {
  const member = map.cellIn(column)?.member;
  const held = valueIn(entity, column) ?? null;

  if (member?.kind !== 'attribute' || column.transformer) return held;
  if (typeof held === 'function') return held;
  if (held instanceof Date && (!member.type.stored || kindOf(column) === 'datetime')) return held;

  const json = storedFormOf(member, entity);
  if (json === null || kindOf(column) !== 'datetime') return json;

  return Array.isArray(json)
    ? json.map((item) => new Date(item as string))
    : new Date(json as string);
}

function cutToPrecision(value: unknown, column: ColumnMetadata): unknown {
  if (column.isArray && Array.isArray(value)) {
    return value.map((item) => cutToPrecision(item, column));
  }

  return value instanceof Date && kindOf(column) === 'datetime'
    ? new Date(cutDatetime(value.toISOString(), column.precision ?? 3))
    : value;
}

function prepared(
  dialect: Dialect,
  map: EntityMap,
  column: ColumnMetadata,
  held: unknown,
): unknown {
  if (typeof held === 'function') return held;

  const value = cutToPrecision(
    map.entity.dataSource.driver.preparePersistentValue(held, column),
    column,
  );
  const items: unknown[] = column.isArray && Array.isArray(value) ? value : [value ?? null];

  const misfit =
    misfitOfList(column, held) ??
    items.map((item) => misfitOf(dialect, column, item)).find(Boolean);

  if (!misfit) return value;

  const member = map.memberIn(column);
  const name = column.embeddedMetadata && member ? column.propertyPath : member?.name;

  throw new StoreError('value', `${name ? `"${name}"` : 'A value'} ${misfit}.`, { member });
}

/** Prepares what an entity holds in some of its slots, and refuses what a column would alter. */
export function assignmentsOf(
  dialect: Dialect,
  map: EntityMap,
  entity: Entity,
  slots: readonly Slot[],
): Map<ColumnMetadata, unknown> {
  const assignments = new Map<ColumnMetadata, unknown>();

  for (const slot of slots) {
    if (isRelation(slot)) continue;

    assignments.set(slot, prepared(dialect, map, slot, heldFor(map, slot, entity)) ?? null);
  }

  for (const relation of slots.filter(isRelation)) {
    const column = keyColumnOf(relation);
    const key = valueIn(entity, relation) ?? null;

    // A relation that merely starts as null does not undo a property that shares its column.
    if (key !== null || !assignments.has(column)) {
      assignments.set(column, prepared(dialect, map, column, key) ?? null);
    }
  }

  return assignments;
}

/** Like `assignmentsOf` for a new row, which leaves out what has no value. */
export function initialAssignmentsOf(
  dialect: Dialect,
  map: EntityMap,
  entity: Entity,
  slots: readonly Slot[],
): Map<ColumnMetadata, unknown> {
  const given = slots.filter((slot) => valueIn(entity, slot) !== undefined);
  const assignments = assignmentsOf(dialect, map, entity, given);

  // TypeORM asks a transformer about a missing value too, and some answer with a default.
  for (const column of map.columns) {
    if (!column.transformer || !column.isInsert || assignments.has(column)) continue;

    const value = prepared(dialect, map, column, undefined);

    if (value !== undefined) assignments.set(column, value);
  }

  return assignments;
}
