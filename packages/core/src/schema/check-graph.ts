import { extendsClass, targetClassesOf } from './catalog';
import { placeOf, type RelationshipSchema } from './members';
import type { Schema } from './schema';

/** The mistakes that show only when classes are seen together. */
export function checkGraph(schemas: readonly Schema[]): string[] {
  return [
    ...checkTypeNames(schemas),
    ...schemas.flatMap((schema) => [
      ...schema.relationships.flatMap((relationship) => [...checkRelationship(relationship)]),
      ...checkNeeds(schema),
    ]),
  ];
}

function* checkTypeNames(schemas: readonly Schema[]): Iterable<string> {
  const byType = new Map<string, Schema>();

  for (const schema of schemas) {
    const duplicate = byType.get(schema.type);

    if (duplicate) {
      yield `${duplicate.model.name} and ${schema.model.name} have the duplicate type "${schema.type}". Give one another name in @Resource.`;
    }

    byType.set(schema.type, schema);
  }
}

function* checkRelationship(relationship: RelationshipSchema): Iterable<string> {
  const place = placeOf(relationship);
  const classes = targetClassesOf(relationship);

  if (!classes) {
    yield `${place} has a target that gives no class. Write it as () => Class, and check the import.`;
    return;
  }

  for (const target of classes) {
    if (!relationship.targets.some((schema) => extendsClass(schema.model, target))) {
      yield `${place} points at ${target.name}, which is not among the resources. List it, or remove the relationship.`;
    }
  }

  for (const target of relationship.targets) yield* checkInverse(relationship, target);
}

function* checkInverse(relationship: RelationshipSchema, target: Schema): Iterable<string> {
  const { schema, property, declared } = relationship;
  if (declared.inverse === undefined) return;

  const inverse = relationship.inverseOn(target);
  const prefix = `${placeOf(relationship)} names the inverse ${target.model.name}.${declared.inverse}`;

  if (!inverse) {
    yield `${prefix}, which is not a relationship. Name the property that has @ToOne or @ToMany.`;
  } else if (inverse.declared.target && !inverse.targets.includes(schema)) {
    yield `${prefix}, which does not point back at ${schema.model.name}. Correct its target, or the inverse.`;
  } else if (inverse.inverseOn(schema)?.property !== property) {
    yield `${prefix}, which does not point back: it is paired with "${inverse.inverseOn(schema)?.property}". Give each pair its own two properties.`;
  } else if (
    relationship.onDelete &&
    inverse.onDelete &&
    relationship.onDelete !== inverse.onDelete
  ) {
    const pair = [placeOf(relationship), placeOf(inverse)].sort().join(' and ');

    yield `${pair} disagree on onDelete. Set it on one side only.`;
  }
}

function* checkNeeds(schema: Schema): Iterable<string> {
  const needs = [
    ...schema.validators,
    ...schema.fields.map((field) => [field.property, field.needs] as const),
  ];

  for (const [property, paths] of needs) {
    for (const path of paths) {
      if (!isPathFrom(schema, path.split('.'))) {
        yield `${schema.model.name}.${property} needs "${path}", which is not a path of relationships. Name their properties, joined by dots.`;
      }
    }
  }
}

function isPathFrom(schema: Schema, [first = '', ...rest]: readonly string[]): boolean {
  const member = schema.member(first);
  if (member?.kind !== 'to-one' && member?.kind !== 'to-many') return false;

  return rest.length === 0 || member.targets.some((target) => isPathFrom(target, rest));
}
