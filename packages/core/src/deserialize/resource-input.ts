import { quote } from '../documents/json';
import { ResourceChecker } from '../documents/resource-checker';
import { problemAt, Problems } from '../errors/problems';
import { canonicalId } from '../schema/ids';
import type { Schema } from '../schema/schema';

/** An identifier as a client sends it. */
export interface IdentifierInput {
  type: string;
  id?: string | number;
  lid?: string;
}

/** Linkage as a client sends it. */
export type LinkageInput = IdentifierInput | readonly IdentifierInput[] | null;

/** A resource object as a client sends it. */
export interface ResourceInput extends IdentifierInput {
  attributes?: Readonly<Record<string, unknown>>;
  relationships?: Readonly<Record<string, { data?: LinkageInput }>>;
}

/** Runs checks of a request's structure, and throws all that they find as one 400. */
export function checkInput(check: (checker: ResourceChecker) => void): void {
  const problems = new Problems();

  check(
    new ResourceChecker(
      (pointer, detail) => problems.add('invalid-document', detail, pointer),
      'input',
    ),
  );

  problems.throwIfAny();
}

/** Checks the structure of a resource object. */
export function asResourceInput(value: unknown, needsId: boolean): ResourceInput {
  checkInput((checker) => checker.resource(value, '/data', needsId));

  return value as ResourceInput;
}

/** The schema that a resource object names, which must be one of those expected. */
export function schemaOfInput(expected: readonly Schema[], { type }: IdentifierInput): Schema {
  const schema = expected.find((candidate) => candidate.type === type);
  if (schema) return schema;

  const detail = `The type must be ${expected.map((other) => `"${other.type}"`).join(' or ')}, not ${quote(type)}.`;

  throw problemAt('type-mismatch', detail, '/data/type');
}

/** Refuses a resource object that names another resource than the one being changed. */
export function checkSameId(schema: Schema, id: string | undefined, input: IdentifierInput): void {
  if (input.id === undefined || id === undefined) return;
  if (String(input.id) === id || canonicalId(schema.id, String(input.id)) === id) return;

  const detail = `The id must be ${quote(id)}, not ${quote(String(input.id))}. An id cannot be changed.`;

  throw problemAt('id-mismatch', detail, '/data/id');
}

/** Whether a URL can name this id. Clients resolve the segments "." and ".." away. */
export function isAddressable(id: string): boolean {
  return id !== '' && id !== '.' && id !== '..';
}

function invalidIdReason({ type, id }: Schema, text: string): string {
  if (id.type.kind !== 'string' && id.type.kind !== 'unknown') {
    return `the ids of ${type} have the type ${id.type.kind}`;
  }

  return isAddressable(text)
    ? 'it holds a NUL character or half of a surrogate pair'
    : 'it cannot be a segment of a URL';
}

/** The id that a client chose for a new resource, if it may and did. */
export function readClientId(
  schema: Schema,
  input: IdentifierInput,
  problems: Problems,
): string | undefined {
  const { client } = schema.id;

  if (input.id === undefined) {
    if (client === 'required') {
      problems.add('required', `A new ${schema.type} resource needs an id.`, '/data/id');
    }

    return undefined;
  }

  if (client === 'forbidden') {
    problems.add('client-id', `The server chooses the ids of ${schema.type}.`, '/data/id');

    return undefined;
  }

  const id = canonicalId(schema.id, String(input.id));
  if (id !== undefined && isAddressable(id)) return id;

  const detail = `${quote(String(input.id))} is not a valid id: ${invalidIdReason(schema, String(input.id))}.`;
  problems.add('invalid-value', detail, '/data/id');

  return undefined;
}
