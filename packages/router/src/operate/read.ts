import type { RelationshipSchema } from '@resourcery/core';
import { canonicalId } from '@resourcery/core/internal';
import { ALL, branchesOf, type Entry } from '@resourcery/store/internal';

import { notAllowed } from '../authorize/access';
import type { OpenQuery } from '../controllers/list-query';
import type { Endpoint } from '../setup/endpoint';
import { queryForOne, readReplaced } from './controller-results';
import type { Exchange } from './exchange';
import { findReadable, notFound, requireResource } from './lookup';
import { findReadableRelatives } from './relatives';
import { redeclares, switchesOff } from './subclass-reads';

/** Lets a subclass's own controller refuse, replace or change a resource found at its base type's URL. */
async function readAsSubclass(
  exchange: Exchange,
  base: Endpoint,
  found: Entry,
): Promise<Entry | undefined> {
  const { schema, id } = found;
  const own = exchange.endpointOf(found);
  if (own.controller === base.controller) return found;

  if (switchesOff(own, 'read')) throw notAllowed('read', schema, ' at this URL');

  const hooks = exchange.hooksOf(own);
  const query = queryForOne(exchange, schema);
  let entry: Entry | undefined = found;

  if (redeclares(own, base, 'beforeRead')) {
    await hooks?.beforeRead?.({ id, query }, exchange.context);
  }

  if (redeclares(own, base, 'read') || (own.has('read') && query.filter !== ALL)) {
    entry = await readReplaced(exchange, schema, id, query);
  } else if (query.filter !== ALL) {
    [entry] = await findReadable(exchange, schema, [id], false, query.filter);
  }

  if (entry && redeclares(own, base, 'afterRead')) {
    await hooks?.afterRead?.({ resource: entry.instance }, exchange.context);
  }

  return entry;
}

/** Reads one resource with its controller's hooks. Gives nothing if it is absent or hidden. */
async function readWithHooks(
  exchange: Exchange,
  endpoint: Endpoint,
  id: string,
  query: OpenQuery,
): Promise<Entry | undefined> {
  const { schema } = endpoint;
  const hooks = exchange.hooksOf(endpoint);

  await hooks?.beforeRead?.({ id, query }, exchange.context);

  const [found] = endpoint.has('read')
    ? [await readReplaced(exchange, schema, id, query)]
    : await findReadable(exchange, schema, [id], false, query.filter);
  const entry = found && (await readAsSubclass(exchange, endpoint, found));

  if (entry) await hooks?.afterRead?.({ resource: entry.instance }, exchange.context);

  return entry;
}

/** Reads the resource that a URL names, or answers 404. */
export async function readResource(
  exchange: Exchange,
  endpoint: Endpoint,
  id: string,
): Promise<Entry> {
  const { schema } = endpoint;
  if (!endpoint.controller && schema.family.length === 1) {
    return requireResource(exchange, schema, id, false);
  }

  const canonical = canonicalId(schema.id, id);
  const entry =
    canonical === undefined
      ? undefined
      : await readWithHooks(exchange, endpoint, canonical, queryForOne(exchange, schema));

  if (!entry) throw notFound(schema, id);

  return entry;
}

/** Runs a parent's hook before one branch of its relationship is read. */
export async function beforeReadRelationship(
  exchange: Exchange,
  parent: Entry,
  { property }: RelationshipSchema,
  query: OpenQuery,
): Promise<void> {
  const hooks = exchange.hooksOf(exchange.endpointOf(parent));

  await hooks?.beforeReadRelationship?.(
    { resource: parent.instance, relationship: property, query },
    exchange.context,
  );
}

/** Runs a parent's hook once its relationship has been read. */
export async function afterReadRelationship(
  exchange: Exchange,
  parent: Entry,
  { property }: RelationshipSchema,
  entries: readonly Entry[],
): Promise<void> {
  const hooks = exchange.hooksOf(exchange.endpointOf(parent));

  await hooks?.afterReadRelationship?.(
    {
      resource: parent.instance,
      relationship: property,
      related: entries.map(({ instance }) => instance),
    },
    exchange.context,
  );
}

/** Reads a to-one's resource, with the hooks of the parent and of the relative. */
export async function readToOne(
  exchange: Exchange,
  parent: Entry,
  relationship: RelationshipSchema,
): Promise<Entry | undefined> {
  let relative: Entry | undefined;

  for (const target of branchesOf(relationship)) {
    const query = queryForOne(exchange, target);

    await beforeReadRelationship(exchange, parent, relationship, query);

    relative ??= (
      await findReadableRelatives(exchange, [parent], relationship, target, {
        filter: query.filter,
      })
    ).get(parent)?.[0];
  }

  if (relative && exchange.endpointOf(relative).controller) {
    relative = await readWithHooks(
      exchange,
      exchange.endpointOf(relative),
      relative.id,
      queryForOne(exchange, relative.schema),
    );
  }

  await afterReadRelationship(exchange, parent, relationship, relative ? [relative] : []);

  return relative;
}
