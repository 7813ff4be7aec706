import {
  ConflictError,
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
  includesField,
  pointerToField,
  previewClassValidator,
  Problems,
  readClientId,
  reportMissing,
  schemaOfInput,
  type CheckedFields,
  type ResourceInput,
} from '@resourcery/core/internal';
import { generateId, loadPath, type Entry } from '@resourcery/store/internal';

import type { RelationshipChangeEvent } from '../hooks/hooks';
import { isReadByModelCode } from '../model/model-code';
import { authorizeCreate, authorizeNewMember } from '../policy/authorize';
import { WriteGuard } from '../policy/write-guard';
import { isSelf, resolveFields, type Values } from './input';
import { loadForWrite, validate } from './validation';
import { runWriteHook, type WriteContext } from './write-context';

/** The resource at whose related URL a new one is created, where the new one has the foreign key. */
export interface Parent {
  readonly entry: Entry;
  readonly relationship: RelationshipSchema;
  /** The new resource's relationship back to the parent. */
  readonly foreignKey: RelationshipSchema;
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
function withParent(input: ResourceInput, { entry, foreignKey }: Parent): ResourceInput {
  if (includesField(input, foreignKey)) return input;

  return {
    ...input,
    relationships: { ...input.relationships, [foreignKey.name]: { data: entry.identifier } },
  };
}

function requireParent(values: Values, { entry, foreignKey }: Parent): void {
  if (values[foreignKey.property] === entry.instance) return;

  throw new ConflictError({
    code: 'parent-mismatch',
    detail: `"${foreignKey.name}" must be the resource in the URL.`,
    source: { pointer: pointerToField(foreignKey) },
  });
}

async function readCreateInput(
  context: WriteContext,
  schema: Schema,
  input: ResourceInput,
  problems: Problems,
): Promise<CheckedFields> {
  const { tolerates } = context.application;

  const rules = {
    mayWrite: await context.access.writableFields(schema, 'create'),
    dropsUnknown: tolerates.has('unknown-fields'),
    dropsReadOnly: tolerates.has('read-only'),
  };

  const fields = await new FieldReader(schema, rules, problems).read(input);

  // A hook may yet supply what is missing. If the request fails anyway, attributes are listed too.
  const hasHook = context.hooks.has(schema, 'beforeCreate');
  const isPending = (field: FieldSchema): boolean =>
    hasHook && (field.kind !== 'attribute' || !rules.mayWrite(field));

  if (!hasHook || !problems.isEmpty) {
    reportMissing(schema, (field) => includesField(input, field) || isPending(field), problems);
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
async function addToParent(context: WriteContext, parent: Parent, member: object): Promise<void> {
  const { entry, relationship } = parent;
  const problems = new Problems();

  await context.hooks.run(entry.schema, 'beforeChangeRelationship', () =>
    additionTo(parent, member),
  );
  if (!isReadByModelCode(relationship)) return;

  await loadPath(context.unit, [entry], relationship.property);
  await loadForWrite(context.unit, entry.schema, entry, { [relationship.property]: [] });
  await addMembers(relationship, entry.instance, [member]).catch((error) =>
    problems.addThrown(error, '/data'),
  );
  await validate(entry.schema, entry.instance, problems);
}

async function build(
  context: WriteContext,
  schema: Schema,
  id: string | undefined,
  values: Values,
): Promise<object> {
  const problems = new Problems();

  await loadForWrite(context.unit, schema, undefined, values);

  // A factory may need the id at once, as when it keeps it in a private field.
  const generated = id === undefined && schema.factories.construct ? generateId(schema) : undefined;
  const idValue = generated === undefined ? undefined : idValueOf(schema.id, generated);
  const fields = idValue === undefined ? values : { ...values, [schema.id.property]: idValue };
  const instance = await createInstance(schema, id, fields, problems);

  problems.throwIfAny();

  // The id that the factory was told holds, unless it chose another. 0 and '' only initialise.
  if (idValue !== undefined && ['', '0'].includes(idTextOf(schema.id, instance) ?? '')) {
    schema.id.access.setStored(instance, idValue);
  }

  return instance;
}

/** Creates a resource of one of the expected types. Every route that creates comes here. */
export async function createResource(
  context: WriteContext,
  expected: readonly Schema[],
  given: ResourceInput,
  { id: urlId, parent, isImport }: CreateOptions = {},
): Promise<Entry> {
  const { application, access, unit } = context;
  const schema = schemaOfInput(expected, given);
  const input = parent ? withParent(given, parent) : given;
  const problems = new Problems();

  await authorizeCreate(access, schema);

  if (parent) authorizeNewMember(parent.relationship, parent.foreignKey);

  const dropsId = schema.id.client === 'forbidden' && application.tolerates.has('client-ids');
  const id = urlId ?? (dropsId ? undefined : readClientId(schema, input, problems));
  const fields = await readCreateInput(context, schema, input, problems);
  const values = await resolveFields(context, fields, problems, input);
  const event = { type: schema.type, id, input: values };
  const guard = new WriteGuard(access, unit, schema, [...fields.linkage.keys()]);

  await runWriteHook(context, schema, 'beforeCreate', () => event);

  if (parent) requireParent(values, parent);

  reportMissing(schema, ({ property }) => values[property] !== undefined, problems);
  problems.throwIfAny();

  let entry: Entry;

  if (context.hooks.has(schema, 'create')) {
    const instance = await guard.guardApplicationCode(() =>
      context.hooks.run(schema, 'create', () => event),
    );

    entry = context.reader.entryOf(instance as object);
  } else {
    const instance = await build(context, schema, id, values);

    if (parent) {
      await guard.guardApplicationCode(() => addToParent(context, parent, instance));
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
    await runWriteHook(context, parent.entry.schema, 'afterChangeRelationship', () =>
      additionTo(parent, entry.instance),
    );
  }

  await runWriteHook(context, schema, 'afterCreate', () => ({
    resource: entry.instance,
    input: values,
  }));

  context.hooks.recordChange('create', entry);

  return entry;
}
