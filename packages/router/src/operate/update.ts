import {
  ForbiddenError,
  type FieldSchema,
  type RelationshipSchema,
  type Schema,
} from '@resourcery/core';
import {
  addMembers,
  applyValues,
  FieldReader,
  listRelatives,
  lockOn,
  pointerToField,
  previewClassValidator,
  Problems,
  removeMembers,
  type ResourceInput,
} from '@resourcery/core/internal';
import { ALL, branchesOf, loadPath, relativesOf, type Entry } from '@resourcery/store/internal';

import { WriteGuard } from '../authorize/write-guard';
import type { RelationshipChangeEvent } from '../controllers/hooks';
import type { Exchange } from './exchange';
import { currentStateOf, resolveFields, valueFrom, type Values } from './input';
import { isWatched, loadForWrite } from './needs';
import { checkPreconditions, type Preconditions } from './preconditions';
import { readableRelativesOf } from './relatives';
import { requireOperation, validate } from './save';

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
export async function admitUpdate(
  exchange: Exchange,
  entry: Entry,
  preconditions: Preconditions,
): Promise<void> {
  requireOperation(exchange, entry.schema, 'update');

  await exchange.access.require(entry, 'update', ' such as this one');
  await checkPreconditions(exchange, entry, preconditions);
}

/** Refuses a change to a field that the schema or the caller's rights keep shut. */
export async function requireWritable(
  exchange: Exchange,
  { schema }: Entry,
  field: FieldSchema,
): Promise<void> {
  const detail = lockOn(field, false, {
    mayWrite: await exchange.access.writableFields(schema, 'update'),
  });

  if (detail) throw new ForbiddenError({ code: 'read-only', detail });
}

/** Checks a client's resource object against an existing resource, and resolves its relatives. */
export async function readEdit(
  exchange: Exchange,
  entry: Entry,
  input: ResourceInput,
  problems = new Problems(),
  isTolerant = true,
): Promise<Values> {
  const { tolerates } = exchange.application;

  const rules = {
    current: currentStateOf(exchange, entry),
    mayWrite: await exchange.access.writableFields(entry.schema, 'update'),
    dropsUnknown: tolerates.has('unknown-fields'),
    dropsReadOnly: isTolerant && tolerates.has('read-only'),
  };

  const fields = await new FieldReader(entry.schema, rules, problems).read(input);

  await previewClassValidator(entry.schema, entry.instance, fields.values, problems);

  return resolveFields(exchange, fields, problems);
}

/** The stored relatives that the caller cannot see, and so cannot have meant to remove. */
async function hiddenRelatives(
  exchange: Exchange,
  entry: Entry,
  relationship: RelationshipSchema,
): Promise<Entry[]> {
  let seesAll = true;

  for (const target of branchesOf(relationship)) {
    seesAll &&= (await exchange.access.scope(target, 'read')) === ALL;
  }

  const isStored = (target: Schema): boolean => exchange.application.endpointOf(target).isStored;

  if (seesAll || !relationship.targets.every(isStored)) return [];

  const visible = new Set(await readableRelativesOf(exchange, entry, relationship));

  return (await relativesOf(exchange.unit, entry, relationship)).filter(
    (relative) => !visible.has(relative),
  );
}

async function withHiddenKept(exchange: Exchange, entry: Entry, values: Values): Promise<Values> {
  const complete = { ...values };

  for (const relationship of entry.schema.relationships) {
    const { kind, property } = relationship;
    const value = values[property];
    if (value === undefined || (kind === 'to-one' && value !== null)) continue;

    const hidden = await hiddenRelatives(exchange, entry, relationship);

    if (kind === 'to-many') {
      await loadPath(exchange.unit, [entry], property);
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
  exchange: Exchange,
  entry: Entry,
  { relationship, change }: MemberChange,
  related: readonly object[],
  problems: Problems,
): Promise<void> {
  const { unit } = exchange;

  if (entry.row && !isWatched(relationship)) {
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
async function announce(
  exchange: Exchange,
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

    await exchange.runWriteHook(
      exchange.endpointOf(entry),
      'beforeChangeRelationship',
      () => event,
    );

    if (!isPartial) values[property] = valueFrom(relationship, event.related);
    events.push(event);
  }

  return events;
}

/** Changes a resource that `admitUpdate` has let through. Every route that updates comes here. */
export async function updateResource(exchange: Exchange, entry: Entry, edit: Edit): Promise<void> {
  const { schema } = entry;
  const { values, members } = edit;
  const endpoint = exchange.endpointOf(entry);
  const event = { resource: entry.instance, input: values };
  const problems = new Problems();

  const written = schema.relationships.filter(
    (one) => values[one.property] !== undefined || one === members?.relationship,
  );
  const guard = new WriteGuard(exchange, schema, written);

  await guard.beginUpdate(entry);
  await exchange.runWriteHook(endpoint, 'beforeUpdate', () => event);

  const changes = await announce(exchange, entry, edit);
  const related = changes.find(({ change }) => change !== 'replace')?.related ?? [];
  const complete = await withHiddenKept(exchange, entry, values);

  await loadForWrite(
    exchange.unit,
    schema,
    entry,
    members ? { ...values, [members.relationship.property]: related } : values,
  );

  edit.prepare?.(entry.instance);

  if (members) await applyMembers(exchange, entry, members, related, problems);

  if (endpoint.has('update')) {
    problems.throwIfAny();

    await guard.supervise(() =>
      exchange.hooksOf(endpoint)?.update?.({ ...event, input: complete }, exchange.context),
    );
  } else {
    await applyValues(schema, entry.instance, complete, problems);
    await validate(schema, entry.instance, problems);
  }

  await guard.finishUpdate(entry);

  for (const change of changes) {
    await exchange.runWriteHook(endpoint, 'afterChangeRelationship', () => change);
  }
  await exchange.runWriteHook(endpoint, 'afterUpdate', () => event);

  exchange.record('update', entry);
}
