import { IdMap } from '../documents/id-map';
import { isJsonObject, pointerTo, quote, sameJson } from '../documents/json';
import type {
  ErrorObject,
  RelationshipObject,
  ResourceIdentifier,
  ResourceObject,
} from '../documents/types';
import { validateDocument } from '../documents/validate-document';
import { JsonApiError } from '../errors/json-api-error';
import { problemAt, Problems } from '../errors/problems';
import { BadRequestError, errorClassOf } from '../errors/statuses';
import { makeAbsent, pinValue } from '../instances/absent';
import { blankInstance } from '../instances/blank';
import { restoreRelatives } from '../instances/collections';
import { canonicalId, idValueOf } from '../schema/ids';
import type { Properties } from '../schema/member-access';
import type { AttributeSchema } from '../schema/members';
import type { Schema } from '../schema/schema';
import { attempt } from '../values/stored-form';

interface TypeIndex {
  readonly schema: Schema;
  readonly instances: IdMap<object>;
  /** The resources that are still to be linked. */
  readonly resources: ResourceObject[];
}

/** Every schema that a document about this one can mention. */
export function reachableSchemas(start: Schema): Map<string, Schema> {
  const found = new Set([...start.family, ...start.catalog.schemas]);

  for (const schema of found) {
    for (const { targets } of schema.relationships) for (const target of targets) found.add(target);
  }

  return new Map([...found].reverse().map((schema) => [schema.type, schema]));
}

function errorFrom(error: ErrorObject): JsonApiError {
  const status = /^[45]\d\d$/.test(error.status ?? '') ? Number(error.status) : 500;

  return new (errorClassOf(status))({ ...error, status });
}

function resourcePointer(list: string, position: number | undefined): string {
  return position === undefined ? list : `${list}/${position}`;
}

/** Sets an attribute so that the instance serializes to the given value again. */
function restoreSerializedValue(
  { access, type }: AttributeSchema,
  instance: object,
  value: unknown,
): void {
  // A getter may convert the stored value, and then only the setter can convert it back.
  if (access.form !== 'field' && access.hasSetter) {
    access.set(instance, value);

    if (access.slot === undefined) return;
    if (sameJson(type.encode(access.get(instance)), type.encode(value))) return;
  }

  access.setStored(instance, value);
}

/** Leaves an instance with only the fields that its resource object holds. */
function dropDefaults(
  { attributes = {}, relationships = {} }: ResourceObject,
  schema: Schema,
  instance: object,
): void {
  const unsent = schema.fields.filter((field) => {
    const { kind, name } = field;
    const members = kind === 'attribute' ? attributes : relationships;
    if (schema.field(name) !== field || !Object.hasOwn(members, name)) return true;

    return (kind === 'attribute' ? attributes[name] : relationships[name]?.data) === undefined;
  });

  for (const field of unsent) makeAbsent(field, instance);

  for (const attribute of unsent.length > 0 ? schema.attributes : []) {
    if (!attribute.computed || unsent.includes(attribute)) continue;

    const { type, name } = attribute;
    const json = attributes[name] ?? null;

    // A computed attribute is not checked, so one of the wrong type is absent rather than refused.
    const value = attempt(() => (json !== null && type.decode ? type.decode(json) : json));

    pinValue(attribute, instance, value);
  }
}

/**
 * Turns one response into instances. All are made first and linked afterwards, so that cycles end
 * and a long chain needs no stack.
 */
export class DocumentReader {
  private readonly types = new Map<string, TypeIndex>();
  private readonly problems = new Problems();
  private last: TypeIndex | undefined;

  constructor(
    private readonly schemas: ReadonlyMap<string, Schema>,
    private readonly document: unknown,
    private readonly keepsDefaults: boolean,
  ) {}

  read(expected: Schema): object | object[] | null {
    const {
      data,
      included = [],
      errors,
    } = isJsonObject(this.document) ? this.document : this.malformed();

    if (
      data === undefined &&
      Array.isArray(errors) &&
      errors.length > 0 &&
      errors.every(isJsonObject)
    ) {
      throw JsonApiError.combine(errors.map(errorFrom));
    }

    if (data === undefined || !Array.isArray(included)) this.malformed();

    const isList = Array.isArray(data);
    const resources: unknown[] = isList ? data : data === null ? [] : [data];

    // Included resources come first: at a relationship URL, the primary data has only their
    // identifiers.
    included.forEach((resource, index) => this.instanceOf(resource, '/included', index));

    const primary = resources.map((resource, index) => {
      const instance = this.instanceOf(resource, '/data', isList ? index : undefined);
      const { type } = resource as ResourceObject;

      if (!expected.family.includes(this.types.get(type)?.schema as Schema)) {
        const pointer = `/data${isList ? `/${index}` : ''}/type`;

        this.problems.add(
          'type-mismatch',
          `Expected ${expected.type}, not ${quote(type)}.`,
          pointer,
        );
      }

      return instance as object;
    });

    this.problems.throwIfAny();

    for (const { schema, instances, resources } of this.types.values()) {
      for (const resource of resources) {
        const instance = instances.get(resource.id) as object;

        this.link(resource, schema, instance);
        if (!this.keepsDefaults) dropDefaults(resource, schema, instance);
      }
    }

    return isList ? primary : (primary[0] ?? null);
  }

  /** The full check costs as much as the reading, so it runs only to explain a failure. */
  private malformed(): never {
    const errors = validateDocument(this.document, 'response').map(
      (error) => new BadRequestError(error),
    );
    const detail = 'The document has no "data", or linkage of the wrong kind for its relationship.';

    throw errors.length > 0
      ? JsonApiError.combine(errors)
      : problemAt('invalid-document', detail, '');
  }

  private identifier(value: unknown): ResourceIdentifier {
    const given = value as Partial<ResourceIdentifier> | null | undefined;
    const isValid = typeof given?.type === 'string' && typeof given.id === 'string';

    return isValid ? (given as ResourceIdentifier) : this.malformed();
  }

  private indexOf(type: string): TypeIndex | undefined {
    // Consecutive resources usually have the same type.
    if (this.last?.schema.type === type) return this.last;

    let index = this.types.get(type);

    if (!index) {
      const schema = this.schemas.get(type);
      if (!schema) return undefined;

      this.types.set(type, (index = { schema, instances: new IdMap(), resources: [] }));
    }

    return (this.last = index);
  }

  private instanceOf(
    value: unknown,
    list: string,
    position: number | undefined,
  ): object | undefined {
    const resource = this.identifier(value) as ResourceObject;
    const index = this.indexOf(resource.type);
    if (!index) return undefined;

    let instance = index.instances.get(resource.id);

    if (!instance) {
      instance = this.build(index.schema, resource, list, position);
      index.instances.set(resource.id, instance);
      index.resources.push(resource);
    }

    return instance;
  }

  private build(
    schema: Schema,
    resource: ResourceObject,
    list: string,
    position: number | undefined,
  ): object {
    const { restore } = schema.factories;
    const { attributes = {} } = resource;
    const target = restore ? {} : blankInstance(schema);
    const id = schema.id.type.kind === 'string' ? resource.id : canonicalId(schema.id, resource.id);

    if (!isJsonObject(attributes)) this.malformed();

    if (id === undefined) {
      const detail = `The ids of ${schema.type} have the type ${schema.id.type.kind}.`;

      this.problems.add('invalid-value', detail, `${resourcePointer(list, position)}/id`);
    } else if (restore) {
      (target as Properties)[schema.id.property] = idValueOf(schema.id, id);
    } else {
      schema.id.access.setStored(target, idValueOf(schema.id, id));
    }

    for (const attribute of schema.attributes) {
      const { name, property, type, computed, hidden } = attribute;
      const given = attributes[name];

      // An inherited member, such as "constructor", is a function, and so was not in the JSON.
      if (computed || hidden || given === undefined || typeof given === 'function') continue;

      try {
        const json = given === null ? null : type.check(given);
        const value = json !== null && type.decode ? type.decode(json) : json;

        if (restore) (target as Properties)[property] = value;
        else restoreSerializedValue(attribute, target, value);
      } catch (error) {
        const pointer = pointerTo(resourcePointer(list, position), 'attributes', name);

        this.problems.addValueError(error, name, pointer);
      }
    }

    return restore && this.problems.isEmpty ? (restore(target) as object) : target;
  }

  private link({ relationships = {} }: ResourceObject, schema: Schema, instance: object): void {
    if (!isJsonObject(relationships)) this.malformed();

    for (const relationship of schema.relationships) {
      const data = (relationships[relationship.name] as RelationshipObject | null | undefined)
        ?.data;
      if (data === undefined || relationship.computed) continue;

      const isToMany = relationship.kind === 'to-many';
      const isEmpty = data === null || (Array.isArray(data) && data.length === 0);

      if (!isEmpty && Array.isArray(data) !== isToMany) this.malformed();

      const { slot } = relationship.access;
      const properties = instance as Properties;

      // A plain field is assigned directly, which is much faster than `restoreRelatives`.
      if (!isToMany && slot !== undefined) {
        properties[slot] = isEmpty ? null : this.relative(data);
        continue;
      }

      const linkage = isEmpty ? [] : Array.isArray(data) ? data : [data];
      const relatives = linkage.map((value) => this.relative(value));

      if (slot !== undefined && Array.isArray(properties[slot])) properties[slot] = relatives;
      else restoreRelatives(relationship, instance, relatives);
    }
  }

  /** A relative that the document does not hold stays an identifier. */
  private relative(value: unknown): object {
    const { type, id } = this.identifier(value);

    return this.indexOf(type)?.instances.get(id) ?? { type, id };
  }
}
