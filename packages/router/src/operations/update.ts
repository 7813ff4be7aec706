import type { RelationshipSchema, Schema } from '@resourcery/core';
import {
  addMembers,
  applyValues,
  FieldReader,
  listRelatives,
  pointerToField,
  previewClassValidator,
  Problems,
  removeMembers,
  type ResourceInput,
} from '@resourcery/core/internal';
import { loadPath, relativesOf, type Entry } from '@resourcery/store/internal';

import type { RelationshipChangeEvent } from '../hooks/hooks';
import { allRelativesOf } from '../loading/relatives';
import { isReadByModelCode } from '../model/model-code';
import type { Preconditions } from '../parse/parsed-request';
import { authorizeUpdate } from '../policy/authorize';
import { WriteGuard } from '../policy/write-guard';
import { currentStateOf, resolveFields, valueFrom, type Values } from './input';
import { checkPreconditions } from './preconditions';
import { loadForWrite, validate } from './validation';
import { runWriteHook, type WriteContext } from './write-context';

/** Members to add to a to-many, or to remove from it. */
export interface MemberChange {
  readonly relationship: RelationshipSchema;
  readonly change: 'add' | 'remove';
  readonly members: readonly Entry[];
}

/** A client's change to one resource, checked and resolved. */
export interface Edit {
  readonly values: Values;
  readonly members?: MemberChange;
  /** Runs just before the values are applied. */
  readonly prepare?: (instance: object) => void;
}

/** Refuses unless the caller may change this resource, in the state that it is in. */
export async function checkMayUpdate(
  context: WriteContext,
  entry: Entry,
  preconditions: Preconditions,
): Promise<void> {
  await authorizeUpdate(context.access, entry);
  await checkPreconditions(context.reader, entry, preconditions);
}

/** Checks a client's resource object against an existing resource, and resolves its relatives. */
export async function readUpdateInput(
  context: WriteContext,
  entry: Entry,
  input: ResourceInput,
  problems = new Problems(),
  isTolerant = true,
): Promise<Values> {
  const { tolerates } = context.application;

  const rules = {
    current: currentStateOf(context, entry),
    mayWrite: await context.access.writableFields(entry.schema, 'update'),
    dropsUnknown: tolerates.has('unknown-fields'),
    dropsReadOnly: isTolerant && tolerates.has('read-only'),
  };

  const fields = await new FieldReader(entry.schema, rules, problems).read(input);

  await previewClassValidator(entry.schema, entry.instance, fields.values, problems);

  return resolveFields(context, fields, problems);
}

/** The stored relatives that the caller cannot see, and so cannot have meant to remove. */
async function hiddenRelatives(
  context: WriteContext,
  entry: Entry,
  relationship: RelationshipSchema,
): Promise<Entry[]> {
  const seesAll = await context.access.readsAllTargetsOf(relationship);
  const isStored = (target: Schema): boolean => context.application.endpointOf(target).isStored;

  if (seesAll || !relationship.targets.every(isStored)) return [];

  const visible = new Set(await allRelativesOf(context.reader, entry, relationship));

  return (await relativesOf(context.unit, entry, relationship)).filter(
    (relative) => !visible.has(relative),
  );
}

/** Keeps the hidden members of a replaced to-many, and the hidden target of a cleared to-one. */
async function withHiddenRelatives(
  context: WriteContext,
  entry: Entry,
  values: Values,
): Promise<Values> {
  const complete = { ...values };

  for (const relationship of entry.schema.relationships) {
    const { kind, property } = relationship;
    const value = values[property];
    if (value === undefined || (kind === 'to-one' && value !== null)) continue;

    const hidden = await hiddenRelatives(context, entry, relationship);

    if (kind === 'to-many') {
      await loadPath(context.unit, [entry], property);
      complete[property] = [
        ...new Set([
          ...listRelatives(relationship, value),
          ...hidden.map(({ instance }) => instance),
        ]),
      ];
    } else if (hidden.length > 0) {
      complete[property] = undefined;
    }
  }

  return complete;
}

async function applyMembers(
  context: WriteContext,
  entry: Entry,
  { relationship, change }: MemberChange,
  related: readonly object[],
  problems: Problems,
): Promise<void> {
  const { unit } = context;

  if (entry.row && !isReadByModelCode(relationship)) {
    const members = related.map((member) => unit.entries.ofInstance(member) ?? unit.add(member));

    return unit[change === 'add' ? 'link' : 'unlink'](entry, relationship, members);
  }

  await loadPath(unit, [entry], relationship.property);

  await (change === 'add' ? addMembers : removeMembers)(
    relationship,
    entry.instance,
    related,
  ).catch((error) => problems.addThrown(error, pointerToField(relationship)));
}

/** Tells the controller of each relationship that is about to change. It may alter the members. */
async function beforeChangeRelationships(
  context: WriteContext,
  entry: Entry,
  { values, members }: Edit,
): Promise<RelationshipChangeEvent<object>[]> {
  const events: RelationshipChangeEvent<object>[] = [];

  for (const relationship of entry.schema.relationships) {
    const { property } = relationship;
    const isPartial = members?.relationship === relationship;
    if (!isPartial && values[property] === undefined) continue;

    const event: RelationshipChangeEvent<object> = {
      resource: entry.instance,
      relationship: property,
      change: isPartial ? members.change : 'replace',
      related: isPartial
        ? members.members.map(({ instance }) => instance)
        : [...listRelatives(relationship, values[property])],
    };

    await runWriteHook(context, entry.schema, 'beforeChangeRelationship', () => event);

    if (!isPartial) values[property] = valueFrom(relationship, event.related);
    events.push(event);
  }

  return events;
}

/** Changes a resource that `checkMayUpdate` has accepted. Every route that updates comes here. */
export async function updateResource(
  context: WriteContext,
  entry: Entry,
  edit: Edit,
): Promise<void> {
  const { schema } = entry;
  const { values, members } = edit;
  const event = { resource: entry.instance, input: values };
  const problems = new Problems();

  const written = schema.relationships.filter(
    (one) => values[one.property] !== undefined || one === members?.relationship,
  );
  const guard = new WriteGuard(context.access, context.unit, schema, written);

  await guard.beginUpdate(entry);
  await runWriteHook(context, schema, 'beforeUpdate', () => event);

  const changes = await beforeChangeRelationships(context, entry, edit);
  const related = changes.find(({ change }) => change !== 'replace')?.related ?? [];
  const complete = await withHiddenRelatives(context, entry, values);

  await loadForWrite(
    context.unit,
    schema,
    entry,
    members ? { ...values, [members.relationship.property]: related } : values,
  );

  edit.prepare?.(entry.instance);

  if (members) await applyMembers(context, entry, members, related, problems);

  if (context.hooks.has(schema, 'update')) {
    problems.throwIfAny();

    await guard.guardApplicationCode(() =>
      context.hooks.run(schema, 'update', () => ({ ...event, input: complete })),
    );
  } else {
    await applyValues(schema, entry.instance, complete, problems);
    await validate(schema, entry.instance, problems);
  }

  await guard.finishUpdate(entry);

  for (const change of changes) {
    await runWriteHook(context, schema, 'afterChangeRelationship', () => change);
  }
  await runWriteHook(context, schema, 'afterUpdate', () => event);

  context.hooks.recordChange('update', entry);
}
