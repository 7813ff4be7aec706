import { stringText } from '../documents/json';
import { anythingText, encodeAnything, refuse, refuseKind, type ValueType } from './value-type';

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

// eslint-disable-next-line no-control-regex -- NUL is the character being looked for
const NUL_OR_SURROGATE = /[\u0000\ud800-\udfff]/;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** Refuses text that a database would cut or replace. */
export function checkStorableText(text: string, path: readonly PropertyKey[] = []): void {
  if (!NUL_OR_SURROGATE.test(text)) return;

  if (text.includes('\u0000')) refuse('must not contain the NUL character (U+0000)', path);
  if (LONE_SURROGATE.test(text)) refuse('must not contain half of a surrogate pair', path);
}

/** The JSON text of a value that should be a string, but may be anything. */
export function textOfString(value: unknown): string {
  if (typeof value === 'string') return stringText(value);

  return value === null ? 'null' : anythingText(value);
}

export const stringType: ValueType = {
  kind: 'string',
  jsonSchema: { type: 'string' },
  check: (json) => (typeof json === 'string' ? json : refuseKind('a string', json)),
  parse: (text) => text,
  encode: encodeAnything,
  text: textOfString,
};

function checkUuid(json: unknown): string {
  if (typeof json !== 'string') refuseKind('a UUID string', json);
  if (!UUID.test(json)) refuse('must be a UUID such as 123e4567-e89b-12d3-a456-426614174000');

  return json.toLowerCase();
}

export const uuidType: ValueType = {
  ...stringType,
  kind: 'uuid',
  jsonSchema: { type: 'string', format: 'uuid' },
  check: checkUuid,
  parse: checkUuid,
};
