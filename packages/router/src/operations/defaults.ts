import type { AttributeSchema } from '@resourcery/core';
import { blankInstance, idValueOf, listRelatives } from '@resourcery/core/internal';
import { loadPath, type Entry, type UnitOfWork } from '@resourcery/store/internal';

import { valueFrom, type Values } from './input';
import { loadForWrite } from './validation';

/** What `@Constructor` would be given if the resource were created from these values now. */
async function fieldsForFactory(unit: UnitOfWork, entry: Entry, values: Values): Promise<Values> {
  const fields: Values = {};

  for (const field of entry.schema.fields) {
    const { property, kind, access } = field;
    const isKept = field.immutable && !field.computed;

    if (isKept && kind !== 'attribute') await loadPath(unit, [entry], property);

    const value = isKept ? access.get(entry.instance) : values[property];
    if (value === undefined) continue;

    fields[property] =
      field.kind === 'attribute'
        ? value
        : valueFrom(
            field,
            listRelatives(field, value).map((one) => unit.entries.ofInstance(one)?.instance ?? one),
          );
  }

  return fields;
}

/** Runs `@Constructor` among copies of the relatives, so that whatever it does to them is dropped. */
async function freshInstance(unit: UnitOfWork, entry: Entry, values: Values): Promise<object> {
  const { schema, id } = entry;
  const { construct } = schema.factories;

  if (!construct) return blankInstance(schema);

  return unit.entries.withIsolatedInstances(async () => {
    const fields = await fieldsForFactory(unit, entry, values);

    await loadForWrite(unit, schema, undefined, fields);

    return (await construct({
      ...fields,
      [schema.id.property]: idValueOf(schema.id, id),
    })) as object;
  });
}

/** The values that omitted attributes would have in a new resource made from the same input. */
export async function defaultsOf(
  unit: UnitOfWork,
  entry: Entry,
  omitted: readonly AttributeSchema[],
  values: Values,
): Promise<[AttributeSchema, unknown][]> {
  if (omitted.length === 0) return [];

  const fresh = await freshInstance(unit, entry, values);

  return omitted.map((attribute) => [attribute, attribute.access.getStored(fresh) ?? null]);
}
