import {
  ConflictError,
  ForbiddenError,
  type FieldSchema,
  type RelationshipSchema,
  type Schema,
} from '@resourcery/core';
import {
  addMembers,
  createInstance,
  FieldReader,
  idTextOf,
  idValueOf,
  lockOn,
  mentions,
  pointerToField,
  previewClassValidator,
  Problems,
  readClientId,
  reportMissing,
  schemaOfInput,
  type CheckedFields,
  type ResourceInput,
} from '@resourcery/core/internal';
import { generateId, loadPath, NONE, type Entry } from '@resourcery/store/internal';

import { WriteGuard } from '../authorize/write-guard';
import type { RelationshipChangeEvent } from '../controllers/hooks';
import { entryOf } from './controller-results';
import type { Exchange } from './exchange';
import { isSelf, resolveFields, type Values } from './input';
import { isWatched, loadForWrite } from './needs';
import { requireOperation, validate } from './save';

/** The resource at whose related URL a new one is created, where the new one holds the key. */
export interface Parent {
  readonly entry: Entry;
  readonly relationship: RelationshipSchema;
  /** The new resource's relationship back to the parent. */
  readonly key: RelationshipSchema;
}

/** What a URL says about a new resource. */
export interface CreateOptions {
  /** The id in the URL of a PUT. */
  readonly id?: string;
  readonly parent?: Parent;
  /** Leaves the flush to the caller, which has made sure that no hook or rule follows it. */
  readonly isImport?: boolean;
}

/** Makes the URL's parent part of the input, under the rules that a client's own linkage meets. */
function withParent(input: ResourceInput, { entry, key }: Parent): ResourceInput {
  if (mentions(input, key)) return input;

  return {
    ...input,
    relationships: { ...input.relationships, [key.name]: { data: entry.identifier } },
  };
}

function requireParent(values: Values, { entry, key }: Parent): void {
  if (values[key.property] === entry.instance) return;

  throw new ConflictError({
    code: 'parent-mismatch',
    detail: `"${key.name}" must be the resource in the URL.`,
    source: { pointer: pointerToField(key) },
  });
}

async function readInput(
  exchange: Exchange,
  schema: Schema,
  input: ResourceInput,
  problems: Problems,
): Promise<CheckedFields> {
  const { tolerates } = exchange.application;

  const rules = {
    mayWrite: await exchange.access.writableFields(schema, 'create'),
    dropsUnknown: tolerates.has('unknown-fields'),
    dropsReadOnly: tolerates.has('read-only'),
  };

  const fields = await new FieldReader(schema, rules, problems).read(input);

  // A hook may yet supply what is missing. If the request fails anyway, attributes are listed too.
  const hasHook = exchange.application.endpointOf(schema).has('beforeCreate');
  const isPending = (field: FieldSchema): boolean =>
    hasHook && (field.kind !== 'attribute' || !rules.mayWrite(field));

  if (!hasHook || !problems.isEmpty) {
    reportMissing(schema, (field) => mentions(input, field) || isPending(field), problems);
  }

  await previewClassValidator(schema, undefined, fields.values, problems);

  return fields;
}

function additionTo(
  { entry, relationship }: Parent,
  member: object,
): RelationshipChangeEvent<object> {
  return {
    resource: entry.instance,
    relationship: relationship.property,
    change: 'add',
    related: [member],
  };
}

/** Lets the parent's hook, adder and validators see the new member before it is stored. */
async function offerToParent(exchange: Exchange, parent: Parent, member: object): Promise<void> {
  const { entry, relationship } = parent;
  const problems = new Problems();

  await exchange
    .hooksOf(exchange.endpointOf(entry))
    ?.beforeChangeRelationship?.(additionTo(parent, member), exchange.context);
  if (!isWatched(relationship)) return;

  await loadPath(exchange.unit, [entry], relationship.property);
  await loadForWrite(exchange.unit, entry.schema, entry, { [relationship.property]: [] });
  await addMembers(relationship, entry.instance, [member]).catch((error) =>
    problems.addThrown(error, '/data'),
  );
  await validate(entry.schema, entry.instance, problems);
}

async function build(
  exchange: Exchange,
  schema: Schema,
  id: string | undefined,
  values: Values,
): Promise<object> {
  const problems = new Problems();

  await loadForWrite(exchange.unit, schema, undefined, values);

  // A factory may need the id at once, as when it keeps it in a private field.
  const generated = id === undefined && schema.factories.construct ? generateId(schema) : undefined;
  const offered = generated === undefined ? undefined : idValueOf(schema.id, generated);
  const fields = offered === undefined ? values : { ...values, [schema.id.property]: offered };
  const instance = await createInstance(schema, id, fields, problems);

  problems.throwIfAny();

  // The id that the factory was told holds, unless it chose another. 0 and '' only initialise.
  if (offered !== undefined && ['', '0'].includes(idTextOf(schema.id, instance) ?? '')) {
    schema.id.access.setStored(instance, offered);
  }

  return instance;
}

/** Creates a resource of one of the expected types. Every route that creates comes here. */
export async function createResource(
  exchange: Exchange,
  expected: readonly Schema[],
  given: ResourceInput,
  { id: urlId, parent, isImport }: CreateOptions = {},
): Promise<Entry> {
  const { application, access, unit } = exchange;
  const schema = schemaOfInput(expected, given);
  const endpoint = application.endpointOf(schema);
  const input = parent ? withParent(given, parent) : given;
  const problems = new Problems();

  requireOperation(exchange, schema, 'create');
  if ((await access.ownScope(schema, 'create')) === NONE) throw access.refusal('create', schema);

  const parentLock =
    parent && (lockOn(parent.relationship, false, {}) ?? lockOn(parent.key, true, {}));
  if (parentLock) throw new ForbiddenError({ code: 'read-only', detail: parentLock });

  const dropsId = schema.id.client === 'forbidden' && application.tolerates.has('client-ids');
  const id = urlId ?? (dropsId ? undefined : readClientId(schema, input, problems));
  const fields = await readInput(exchange, schema, input, problems);
  const values = await resolveFields(exchange, fields, problems, input);
  const event = { type: schema.type, id, input: values };
  const guard = new WriteGuard(exchange, schema, [...fields.linkage.keys()]);

  await exchange.runWriteHook(endpoint, 'beforeCreate', () => event);

  if (parent) requireParent(values, parent);

  reportMissing(schema, ({ property }) => values[property] !== undefined, problems);
  problems.throwIfAny();

  let entry: Entry;

  if (endpoint.has('create')) {
    const instance = await guard.supervise(() =>
      exchange.hooksOf(endpoint)?.create?.(event, exchange.context),
    );

    entry = entryOf(exchange, instance as object);
  } else {
    const instance = await build(exchange, schema, id, values);

    if (parent) {
      await guard.supervise(() => offerToParent(exchange, parent, instance));
    }

    await validate(schema, instance);

    entry = unit.entries.ofInstance(instance) ?? unit.add(instance, id);

    for (const [relationship, members] of fields.linkage) {
      if (members.some((member) => isSelf(member, input))) {
        await unit.link(entry, relationship, [entry]);
      }
    }
  }

  if (isImport) return entry;

  await guard.finishCreate(entry);

  if (parent) {
    await exchange.runWriteHook(exchange.endpointOf(parent.entry), 'afterChangeRelationship', () =>
      additionTo(parent, entry.instance),
    );
  }

  await exchange.runWriteHook(endpoint, 'afterCreate', () => ({
    resource: entry.instance,
    input: values,
  }));

  exchange.record('create', entry);

  return entry;
}
