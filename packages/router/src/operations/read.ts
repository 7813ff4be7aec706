import type { RelationshipSchema, Schema } from '@resourcery/core';
import { canonicalId } from '@resourcery/core/internal';
import { ALL, branchesOf, type Entry } from '@resourcery/store/internal';

import type { HookRunner } from '../hooks/hook-runner';
import type { HookName } from '../hooks/hooks';
import { MutableQuery } from '../hooks/list-query';
import { findByIds, notFound, readThroughController, requireResource } from '../loading/lookup';
import { findRelativesOf } from '../loading/relatives';
import type { ScopedReader } from '../loading/scoped-reader';
import { authorizeRead } from '../policy/authorize';

/** Lets a subclass's own controller refuse, replace or change a resource found at its base type's URL. */
async function readAsSubclass(
  reader: ScopedReader,
  base: Schema,
  found: Entry,
): Promise<Entry | undefined> {
  const { application, access, hooks } = reader;
  const { controllers } = hooks;
  const { schema, id } = found;
  if (controllers.of(schema) === controllers.of(base)) return found;

  authorizeRead(access, found);

  const overrides = (hook: HookName): boolean => controllers.overrides(schema, base, hook);
  const query = new MutableQuery(application, schema);

  if (overrides('beforeRead')) await hooks.run(schema, 'beforeRead', () => ({ id, query }));

  const entry =
    overrides('read') || query.filter !== ALL ? await findOne(reader, schema, id, query) : found;

  if (entry && overrides('afterRead')) {
    await hooks.run(schema, 'afterRead', () => ({ resource: entry.instance }));
  }

  return entry;
}

async function findOne(
  reader: ScopedReader,
  schema: Schema,
  id: string,
  query: MutableQuery,
): Promise<Entry | undefined> {
  return reader.hooks.has(schema, 'read')
    ? readThroughController(reader, schema, id, query)
    : (await findByIds(reader, schema, [id], false, query.filter))[0];
}

/** Reads one resource with its controller's hooks. Gives nothing if it is absent or hidden. */
async function readWithHooks(
  reader: ScopedReader,
  schema: Schema,
  id: string,
): Promise<Entry | undefined> {
  const { application, hooks } = reader;
  const query = new MutableQuery(application, schema);

  await hooks.run(schema, 'beforeRead', () => ({ id, query }));

  const found = await findOne(reader, schema, id, query);
  const entry = found && (await readAsSubclass(reader, schema, found));

  if (entry) await hooks.run(schema, 'afterRead', () => ({ resource: entry.instance }));

  return entry;
}

/** Reads the resource that a URL names, or answers 404. */
export async function readResource(
  reader: ScopedReader,
  schema: Schema,
  id: string,
): Promise<Entry> {
  if (schema.family.length === 1 && !reader.hooks.controllers.runsIn(schema, 'read')) {
    return requireResource(reader, schema, id, false);
  }

  const canonical = canonicalId(schema.id, id);
  const entry =
    canonical === undefined ? undefined : await readWithHooks(reader, schema, canonical);

  if (!entry) throw notFound(schema, id);

  return entry;
}

/** Runs a parent's hook before its relatives of one type are read. */
export function beforeReadRelationship(
  hooks: HookRunner,
  parent: Entry,
  { property }: RelationshipSchema,
  query: MutableQuery,
): unknown {
  return hooks.run(parent.schema, 'beforeReadRelationship', () => ({
    resource: parent.instance,
    relationship: property,
    query,
  }));
}

/** Runs a parent's hook once its relationship has been read. */
export function afterReadRelationship(
  hooks: HookRunner,
  parent: Entry,
  { property }: RelationshipSchema,
  entries: readonly Entry[],
): unknown {
  return hooks.run(parent.schema, 'afterReadRelationship', () => ({
    resource: parent.instance,
    relationship: property,
    related: entries.map(({ instance }) => instance),
  }));
}

/** Reads a to-one's resource, with the hooks of the parent and of the relative. */
export async function readToOne(
  reader: ScopedReader,
  parent: Entry,
  relationship: RelationshipSchema,
): Promise<Entry | undefined> {
  const { application, hooks } = reader;
  let relative: Entry | undefined;

  for (const target of branchesOf(relationship)) {
    const query = new MutableQuery(application, target);

    await beforeReadRelationship(hooks, parent, relationship, query);

    relative ??= (
      await findRelativesOf(reader, [parent], relationship, target, { filter: query.filter })
    ).get(parent)?.[0];
  }

  if (relative && hooks.controllers.runsIn(relative.schema, 'read')) {
    relative = await readWithHooks(reader, relative.schema, relative.id);
  }

  await afterReadRelationship(hooks, parent, relationship, relative ? [relative] : []);

  return relative;
}
