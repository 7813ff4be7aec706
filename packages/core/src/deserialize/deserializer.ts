import { quote } from '../documents/json';
import type { ResourceIdentifier } from '../documents/types';
import { Problems } from '../errors/problems';
import { currentRelatives, restoreRelatives } from '../instances/collections';
import { identifyRelative, listRelatives } from '../instances/relatives';
import { restoreInstance, storedFormOf } from '../instances/restore';
import { isUnloaded } from '../instances/unloaded';
import { idTextOf } from '../schema/ids';
import type { Properties } from '../schema/member-access';
import { pointerToField } from '../schema/members';
import type { Schema } from '../schema/schema';
import { applyValues, createInstance } from './apply';
import { DocumentReader, reachableSchemas } from './read-document';
import {
  FieldReader,
  includesField,
  reportMissing,
  serializesAs,
  type CheckedFields,
  type CurrentState,
} from './read-fields';
import { asResourceInput, checkSameId, readClientId, schemaOfInput } from './resource-input';
import { snapshotState } from './undo';
import { previewClassValidator, validateInstance } from './validation';

/** The options of `create` and `update`. */
export interface DeserializeOptions {
  /**
   * Supplies the relative for an identifier, or nothing if there is none, which is a 404. Without
   * it, relatives stay `{ type, id }`.
   */
  resolve?: (
    identifier: ResourceIdentifier,
  ) => object | null | undefined | Promise<object | null | undefined>;
}

/** The options of `read`. */
export interface ReadOptions {
  /**
   * `false` leaves `undefined` each field that the document does not hold, where it would have the
   * class's initial value. Serializing the instance then sends only what was read or assigned.
   */
  defaults?: boolean;
}

/** One instance or a list, as far as the document's type tells. */
type Read<Given, T> = Given extends { data: readonly unknown[] }
  ? T[]
  : Given extends { data: { type: string } }
    ? T
    : T | T[] | null;

/** Turns documents into instances of one class. Get one from `schema.deserializer`. */
export class Deserializer<T extends object = object> {
  private schemas: ReadonlyMap<string, Schema> | undefined;

  /** @internal */
  constructor(private readonly schema: Schema) {}

  /**
   * The linked instances of a response. Relatives that it does not hold stay `{ type, id }`.
   * An error document is thrown as a `JsonApiError`.
   */
  read<Given>(document: Given, options?: ReadOptions): Read<Given, T>;
  read(document: unknown, options?: ReadOptions): object | null {
    this.schemas ??= reachableSchemas(this.schema);

    return new DocumentReader(this.schemas, document, options?.defaults !== false).read(
      this.schema,
    );
  }

  /** Makes an instance from a client's resource object. Rejects with every problem in it. */
  async create(resourceObject: unknown, options: DeserializeOptions = {}): Promise<T> {
    const input = asResourceInput(resourceObject, false);
    const schema = schemaOfInput(this.schema.family, input);
    const problems = new Problems();

    const id = readClientId(schema, input, problems);
    const fields = await new FieldReader(schema, {}, problems).read(input);

    reportMissing(schema, (field) => includesField(input, field), problems);
    await previewClassValidator(schema, undefined, fields.values, problems);

    const values = await resolveRelatives(fields, options, problems);

    return (await write(
      schema,
      relativesIn(schema, values),
      () => createInstance(schema, id, values, problems),
      problems,
    )) as T;
  }

  /** Applies a client's resource object to an instance, or rejects and leaves it as it was. */
  async update(instance: T, resourceObject: unknown, options: DeserializeOptions = {}): Promise<T> {
    const schema = this.schema.catalog.ofInstance(instance) ?? this.schema;
    const id = idTextOf(schema.id, instance);
    const input = asResourceInput(resourceObject, id !== undefined);
    const problems = new Problems();

    schemaOfInput([schema], input);
    checkSameId(schema, id, input);

    const reader = new FieldReader(schema, { current: stateOf(instance) }, problems);
    const fields = await reader.read(input);

    await previewClassValidator(schema, instance, fields.values, problems);

    const values = await resolveRelatives(fields, options, problems);

    const current = schema.relationships
      .filter((relationship) => !relationship.computed && !isUnloaded(relationship, instance))
      .map((relationship) => [relationship, currentRelatives(relationship, instance)] as const);

    const touched = [
      instance,
      ...relativesIn(schema, values),
      ...current.flatMap(([, list]) => list),
    ];

    const applyTo = async (target: object): Promise<object> => {
      await applyValues(schema, target, values, problems);

      return target;
    };

    // A setter that changes its value cannot be undone, so the write is tried on a copy first.
    if (schema.factories.restore && writesPrivateState(schema, values)) {
      const undo = snapshotState(schema, touched.slice(1));
      const copy = copyOf(schema, instance, id);

      for (const [relationship, list] of current) restoreRelatives(relationship, copy, list);

      await write(schema, [], () => applyTo(copy), problems).finally(undo);
    }

    return (await write(schema, touched, () => applyTo(instance), problems)) as T;
  }
}

/**
 * Runs a change and the class's validators. If either fails, the touched instances are restored.
 */
async function write(
  schema: Schema,
  touched: readonly object[],
  change: () => Promise<object>,
  problems: Problems,
): Promise<object> {
  const undo = snapshotState(schema, touched);

  try {
    const instance = await change();

    if (problems.isEmpty) await validateInstance(schema, instance, problems);
    problems.throwIfAny();

    return instance;
  } catch (error) {
    undo();
    throw error;
  }
}

function stateOf(instance: object): CurrentState {
  return {
    instance,
    hasValue: (attribute, json) => serializesAs(attribute, instance, json),

    hasMembers(relationship, members): boolean {
      const keyOf = ({ type, id }: { type: string; id?: string | number }): string =>
        `${type}/${id}`;
      const sent = new Set(members.map(keyOf));
      const current = listRelatives(relationship, relationship.access.get(instance));

      return (
        sent.size === current.length &&
        current.every((relative) => sent.has(keyOf(identifyRelative(relationship, relative))))
      );
    },
  };
}

async function resolveRelatives(
  { values, linkage }: CheckedFields,
  { resolve = (identifier): object => identifier }: DeserializeOptions,
  problems: Problems,
): Promise<Properties> {
  problems.throwIfAny();

  for (const [relationship, members] of linkage) {
    const relatives = new Map<string, object>();

    for (const [index, { type, id }] of members.entries()) {
      const pointer = `${pointerToField(relationship)}/data${relationship.kind === 'to-many' ? `/${index}` : ''}`;
      const relative = id === undefined ? undefined : await resolve({ type, id: String(id) });

      if (relative) {
        relatives.set(`${type}/${id}`, relative);
      } else if (id === undefined) {
        problems.add('unknown-lid', 'A relative needs an id here.', pointer);
      } else {
        const detail = `There is no ${type} resource with the id ${quote(String(id))}.`;

        problems.add('not-found', detail, pointer);
      }
    }

    const list = [...relatives.values()];

    values[relationship.property] = relationship.kind === 'to-many' ? list : (list[0] ?? null);
  }

  problems.throwIfAny();

  return values;
}

function relativesIn(schema: Schema, values: Properties): object[] {
  return schema.relationships.flatMap((relationship) =>
    listRelatives(relationship, values[relationship.property]),
  );
}

function writesPrivateState(schema: Schema, values: Properties): boolean {
  return schema.attributes.some(
    ({ access, property }) => access.slot === undefined && Object.hasOwn(values, property),
  );
}

function copyOf(schema: Schema, instance: object, id: string | undefined): object {
  const stored = schema.attributes
    .filter((attribute) => !attribute.computed)
    .map((attribute) => [attribute.property, storedFormOf(attribute, instance)] as const);

  return restoreInstance(schema, id, Object.fromEntries(stored));
}
