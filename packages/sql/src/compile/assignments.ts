import type { JsonValue, ResourceIdentifier } from '@resourcery/core';
import { StoreError, type Write } from '@resourcery/store';
import { memberError } from '@resourcery/store/internal';

import type { Catalog } from '../catalog/catalog';
import { splitId } from '../catalog/keys';
import type { TableColumn } from '../catalog/table';

/** What a write puts into one column: a parameter that is ready for the driver, or SQL. */
export type Assignment = { readonly column: TableColumn } & (
  { readonly parameter: unknown } | { readonly sql: string }
);

/** Encodes a value for a column, or refuses one that the column would alter. */
export function assign(column: TableColumn, value: JsonValue): Assignment {
  const { codec, member } = column;
  if (value === null) return { column, parameter: null };

  const problem = codec.check(value);
  if (problem) throw new StoreError('value', `"${member?.name ?? 'id'}" ${problem}.`, { member });

  return { column, parameter: codec.encode(value) };
}

/** Puts an id into a primary or foreign key. */
export function assignKey(key: readonly TableColumn[], id: string | null): Assignment[] {
  const parts = id === null ? [] : splitId(id);

  return key.map((column, index) => assign(column, parts[index] ?? null));
}

/** The assignments for a write's attributes and foreign keys. */
export function assignValues(catalog: Catalog, { schema, values }: Write): Assignment[] {
  const { foreignKeys } = catalog.classOf(schema);
  const assignments: Assignment[] = [];

  for (const [property, value] of Object.entries(values)) {
    const foreignKey = foreignKeys.get(property);

    if (!foreignKey) {
      assignments.push(assign(catalog.columnOf(schema, property), value as JsonValue));
      continue;
    }

    const { columns, typeColumn } = foreignKey;
    const identifier = value as ResourceIdentifier | null;

    assignments.push(...assignKey(columns, identifier?.id ?? null));
    if (typeColumn) assignments.push(assign(typeColumn, identifier?.type ?? null));
  }

  return assignments;
}

/** The column of a subclass's attribute takes nulls, so the database would not object. */
export function refuseMissingValues(catalog: Catalog, { schema, values }: Write): void {
  for (const member of schema.attributes) {
    if (member.nullable || member.computed || values[member.property] !== undefined) continue;

    if (!catalog.columnOf(schema, member.property).info.hasDefault) {
      throw memberError('required', member);
    }
  }
}
