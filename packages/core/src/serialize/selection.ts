import { getOrCreate } from '../cache';
import { quote } from '../documents/json';
import { BadRequestError } from '../errors/statuses';
import { isSerialized, type FieldSchema, type RelationshipSchema } from '../schema/members';
import type { Schema } from '../schema/schema';
import type { SerializeOptions } from './options';
import { planOf, type ResourcePlan } from './resource-plan';

/** The relationships to include, by name, each with those below it. */
export type IncludeTree = Map<string, IncludeTree>;

/** Finds a field by its name in documents, or by its property, which the compiler can check. */
export function fieldNamed(schema: Schema, name: string): FieldSchema | undefined {
  const member = schema.field(name) ?? schema.member(name);

  return member?.kind === 'id' ? undefined : member;
}

function refuse(parameter: string, detail: string): never {
  throw new BadRequestError({ code: 'invalid-parameter', detail, source: { parameter } });
}

/** Refuses a string in place of a list, which would be read letter by letter. */
function checkList(option: string, names: unknown): void {
  if (typeof names === 'string') {
    throw new TypeError(
      `${option} takes a list, such as [${names.split(',').map(quote).join(', ')}].`,
    );
  }
}

/** Refuses to include a relationship that does not allow it. */
export function checkIncludable({ includable, name, schema }: RelationshipSchema): void {
  if (!includable) refuse('include', `${quote(name)} of ${schema.type} is not includable.`);
}

/** Checks one step of a path, and gives the types that it leads to, if they are declared. */
function checkPathSegment(
  schemas: readonly Schema[],
  name: string,
  path: string,
): readonly Schema[] {
  if (schemas.length === 0) return [];

  const relationships = schemas
    .flatMap((schema) => fieldNamed(schema, name) ?? [])
    .filter((field) => field.kind !== 'attribute');

  if (relationships.length === 0) {
    refuse(
      'include',
      `Cannot include ${quote(path)}: ${schemas[0]?.type} has no relationship ${quote(name)}.`,
    );
  }

  relationships.forEach(checkIncludable);

  // One relationship without a target could lead anywhere.
  if (relationships.some(({ targets }) => targets.length === 0)) return [];

  return [...new Set(relationships.flatMap(({ targets }) => targets))];
}

/** Checks include paths against a schema, and merges them into one tree. */
export function includeTreeOf(schema: Schema, paths: readonly string[]): IncludeTree {
  const root: IncludeTree = new Map();

  checkList('include', paths);

  for (const path of paths) {
    let tree = root;
    let schemas = schema.family;

    for (const name of path.split('.')) {
      schemas = checkPathSegment(schemas, name, path);
      tree = getOrCreate(tree, name, () => new Map());
    }
  }

  return root;
}

/** The plan for a type under the `fields` option. */
export function planForFieldsets(schema: Schema, fields: SerializeOptions['fields']): ResourcePlan {
  if (!fields || !Object.hasOwn(fields, schema.type)) return planOf(schema);

  const names = new Set<string>();

  checkList('Each type in fields', fields[schema.type]);

  for (const name of fields[schema.type] ?? []) {
    const field = fieldNamed(schema, name);

    if (field && (field.kind !== 'attribute' || isSerialized(field))) names.add(field.name);
    else if (name !== schema.id.property) {
      refuse(`fields[${schema.type}]`, `${schema.type} has no readable field ${quote(name)}.`);
    }
  }

  return planOf(schema, names);
}
