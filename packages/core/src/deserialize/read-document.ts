import { isJsonObject, pointerTo, quote, sameJson } from '../documents/json';
import type {
  ErrorObject,
  RelationshipObject,
  ResourceIdentifier,
  ResourceObject,
} from '../documents/types';
import { validateDocument } from '../documents/validate-document';
import { JsonApiError } from '../errors/json-api-error';
import { Problems } from '../errors/problems';
import { BadRequestError, ConflictError, errorClassOf, ValidationError } from '../errors/statuses';
import { blankInstance } from '../instances/blank';
import { restoreRelatives } from '../instances/membership';
import { canonicalId, idValueOf } from '../schema/ids';
import type { Properties } from '../schema/member-access';
import type { AttributeSchema } from '../schema/members';
import type { Schema } from '../schema/schema';
import { reportThrown } from './pointers';

interface TypeIndex {
  readonly schema: Schema;
  readonly instances: Map<string, object>;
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

/** Makes an instance show a value that another instance showed. */
function putShown({ access, type }: AttributeSchema, instance: object, value: unknown): void {
  // A getter may convert what it holds, and then its setter is the way back.
  if (access.form !== 'field' && access.hasSetter) {
    access.set(instance, value);

    if (access.slot === undefined) return;
    if (sameJson(type.encode(access.get(instance)), type.encode(value))) return;
  }

  access.setStored(instance, value);
}

/**
 * Turns one response into instances. All are made first and linked afterwards, so that cycles end
 * and a long chain needs no stack.
 */
export class DocumentReader {
  private readonly types = new Map<string, TypeIndex>();
  private readonly made: { resource: ResourceObject; schema: Schema; instance: object }[] = [];
  private readonly problems = new Problems();

  constructor(
    private readonly schemas: ReadonlyMap<string, Schema>,
    private readonly document: unknown,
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

    // Included first: at a relationship URL it holds the bodies of what the primary data only names.
    included.forEach((resource, index) => this.instanceOf(resource, '/included', index));

    const primary = resources.map((resource, index) => {
      const instance = this.instanceOf(resource, '/data', isList ? index : undefined);
      const { type } = resource as ResourceObject;

      if (!expected.family.includes(this.types.get(type)?.schema as Schema)) {
        const pointer = `/data${isList ? `/${index}` : ''}/type`;

        this.problems.add(
          ConflictError,
          'type-mismatch',
          `Expected ${expected.type}, not ${quote(type)}.`,
          pointer,
        );
      }

      return instance as object;
    });

    this.problems.throwIfAny();

    for (const { resource, schema, instance } of this.made) this.link(resource, schema, instance);

    return isList ? primary : (primary[0] ?? null);
  }

  /** The full check costs as much as the reading, so it runs only to explain a failure. */
  private malformed(): never {
    const errors = validateDocument(this.document, 'response').map(
      (error) => new BadRequestError(error),
    );

    throw errors.length > 0
      ? JsonApiError.combine(errors)
      : new BadRequestError({
          code: 'invalid-document',
          detail: 'The document has no "data", or linkage of the wrong kind for its relationship.',
          source: { pointer: '' },
        });
  }

  private identifier(value: unknown): ResourceIdentifier {
    const isValid =
      isJsonObject(value) && typeof value.type === 'string' && typeof value.id === 'string';

    return isValid ? (value as unknown as ResourceIdentifier) : this.malformed();
  }

  private instanceOf(
    value: unknown,
    list: string,
    position: number | undefined,
  ): object | undefined {
    const resource = this.identifier(value) as ResourceObject;
    let index = this.types.get(resource.type);

    if (!index) {
      const schema = this.schemas.get(resource.type);
      if (!schema) return undefined;

      this.types.set(resource.type, (index = { schema, instances: new Map() }));
    }

    let instance = index.instances.get(resource.id);

    if (!instance) {
      const locate = (): string => (position === undefined ? list : `${list}/${position}`);

      instance = this.build(index.schema, resource, locate);
      index.instances.set(resource.id, instance);
      this.made.push({ resource, schema: index.schema, instance });
    }

    return instance;
  }

  private build(schema: Schema, resource: ResourceObject, locate: () => string): object {
    const { restore } = schema.factories;
    const { attributes = {} } = resource;
    const target = restore ? {} : blankInstance(schema);
    const id = canonicalId(schema.id, resource.id);

    if (!isJsonObject(attributes)) this.malformed();

    if (id === undefined) {
      const detail = `The ids of ${schema.type} have the type ${schema.id.type.kind}.`;

      this.problems.add(ValidationError, 'invalid-value', detail, `${locate()}/id`);
    } else if (restore) {
      (target as Properties)[schema.id.property] = idValueOf(schema.id, id);
    } else {
      schema.id.access.setStored(target, idValueOf(schema.id, id));
    }

    for (const attribute of schema.attributes) {
      const { name, property, type, computed, hidden } = attribute;
      if (computed || hidden || !Object.hasOwn(attributes, name)) continue;

      try {
        const json = attributes[name] === null ? null : type.check(attributes[name]);
        const value = json !== null && type.decode ? type.decode(json) : json;

        if (restore) (target as Properties)[property] = value;
        else putShown(attribute, target, value);
      } catch (error) {
        reportThrown(this.problems, name, pointerTo(locate(), 'attributes', name), error);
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

      const linkage = Array.isArray(data) ? data : data === null ? [] : [data];
      if (linkage.length > 0 && Array.isArray(data) !== (relationship.kind === 'to-many'))
        this.malformed();

      restoreRelatives(
        relationship,
        instance,
        linkage.map((value) => this.relative(value)),
      );
    }
  }

  /** A relative that the document does not hold stays an identifier. */
  private relative(value: unknown): object {
    const { type, id } = this.identifier(value);

    return this.types.get(type)?.instances.get(id) ?? { type, id };
  }
}
