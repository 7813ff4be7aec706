import type { FieldSchema, Schema } from '@resourcery/core';
import type { QueryContext } from '@resourcery/store/internal';

import type { FieldRule } from '../hooks/hooks';

/** Tells whether the caller may use a field, or one of the application's own sort keys. */
export type FieldTest = (field: Pick<FieldSchema, 'name' | 'property'>) => boolean;

/** The test for a caller whose fields are not limited. */
export const EVERY_FIELD: FieldTest = () => true;

function isList(value: unknown): value is readonly string[] {
  return Array.isArray(value);
}

/** Turns what a controller's `fields` answered into a test. */
export function fieldTestFrom(
  rule: FieldRule,
  schema: Schema,
  { sortKeyType }: QueryContext,
): FieldTest {
  if (rule === true) return EVERY_FIELD;
  if (!rule) return () => false;

  const owner = `The fields rule of ${schema.model.name}`;
  const names = isList(rule) ? rule : rule.except;

  if (!isList(names)) throw new TypeError(`${owner} must give a boolean, a list or { except }.`);

  const isKnown = (name: string): boolean =>
    schema.root.family.some(
      (one) => one.member(name) ?? one.field(name) ?? sortKeyType?.(one, name),
    );

  // A misspelt name in a list of exceptions would leave the real field open.
  const unknown = names.find((name) => !isKnown(name));

  if (unknown !== undefined) {
    throw new TypeError(`${owner} names "${unknown}", which is not one of its members.`);
  }

  return ({ name, property }) =>
    (names.includes(property) || names.includes(name)) === isList(rule);
}

/** A test that also fails these properties. */
export function without(test: FieldTest, properties: readonly string[]): FieldTest {
  return properties.length === 0
    ? test
    : (field): boolean => test(field) && !properties.includes(field.property);
}
