import { anythingText, encodeAnything, refuse, refuseKind, type ValueType } from './value-type';

export const booleanType: ValueType = {
  kind: 'boolean',
  jsonSchema: { type: 'boolean' },
  check: (json) => (typeof json === 'boolean' ? json : refuseKind('true or false', json)),
  parse: (text) => text === 'true' || (text === 'false' ? false : refuse('must be true or false')),
  encode: encodeAnything,
  text: (value) => (value === true ? 'true' : value === false ? 'false' : anythingText(value)),
};

/** The type of an enum, or of a list of allowed values. */
export function enumType(values: readonly (string | number)[]): ValueType {
  const expected = `must be one of ${values.map((value) => JSON.stringify(value)).join(', ')}`;

  return {
    kind: 'enum',
    values,
    jsonSchema: { type: typeof values[0] === 'number' ? 'number' : 'string', enum: [...values] },
    check: (json) => values.find((value) => value === json) ?? refuse(expected),
    parse: (text) => values.find((value) => String(value) === text) ?? refuse(expected),
    encode: encodeAnything,
    text: (value) => (typeof value === 'string' ? JSON.stringify(value) : anythingText(value)),
  };
}

/** The values of a TypeScript enum, without the reverse entries that a numeric one has. */
export function enumValues(members: Readonly<Record<string, unknown>>): unknown[] {
  return Object.entries(members)
    .filter(([key, value]) => typeof value !== 'string' || members[value] !== Number(key))
    .map(([, value]) => value);
}
