import { ConflictError, NotFoundError, type RelationshipSchema } from '@resourcery/core';
import {
  asResourceInput,
  checkSameId,
  schemaOfInput,
  type ResourceInput,
} from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

import type { ActionEvent } from '../controllers/hooks';
import type { RelationshipRoute, ResourceRoute } from '../route/routes';
import type { Endpoint } from '../setup/endpoint';
import { entryOf } from './controller-results';
import { createResource } from './create';
import { deleteMatching, deleteResource } from './delete';
import type { DeviationTest } from './deviation';
import type { Exchange } from './exchange';
import { unknownLocalId } from './input';
import { notServed, requireRelationship, requireResource } from './lookup';
import { checkPreconditions, refuseIfMatch, type Preconditions } from './preconditions';
import { changeRelationship, createRelated } from './relationships';
import { readableRelativesOf } from './relatives';
import { admitUpdate, readEdit, updateResource } from './update';
import { upsertResource } from './upsert';

/** One write, whether it came as a request of its own or as an atomic operation. */
export interface WriteCommand {
  readonly route: ResourceRoute;
  readonly method: string;
  /** The document's `data`, or an action's whole body. */
  readonly data: unknown;
  readonly preconditions: Preconditions;
}

/** What a write did. */
export type Outcome =
  | { readonly kind: 'created' | 'updated'; readonly entry: Entry }
  | {
      readonly kind: 'relinked';
      readonly entry: Entry;
      readonly relationship: RelationshipSchema;
      readonly deviates: DeviationTest;
    }
  | { readonly kind: 'deleted' }
  | { readonly kind: 'counted'; readonly count: number };

const CHANGES = { POST: 'add', DELETE: 'remove', PATCH: 'replace' } as const;

/** Checks an update's resource object, and swaps a local id for the real one. */
function asUpdateInput(exchange: Exchange, data: unknown): ResourceInput {
  const input = asResourceInput(data, true);
  if (input.id !== undefined) return input;

  const known = exchange.localIdentifier(input.type, input.lid ?? '');
  if (!known) throw unknownLocalId(input.lid, '/data/lid');

  return { ...input, id: known.id };
}

async function updateOrDelete(
  exchange: Exchange,
  find: () => Promise<Entry>,
  { method, data, preconditions }: WriteCommand,
): Promise<Outcome> {
  const input = method === 'DELETE' ? undefined : asUpdateInput(exchange, data);
  const entry = await find();

  if (!input) {
    await deleteResource(exchange, entry, preconditions);

    return { kind: 'deleted' };
  }

  schemaOfInput([entry.schema], input);

  if ((data as ResourceInput).id === undefined && input.id !== entry.id) {
    throw new ConflictError({
      code: 'id-mismatch',
      detail: 'This lid stands for another resource than the one that the operation targets.',
      source: { pointer: '/data/lid' },
    });
  }

  checkSameId(entry.schema, entry.id, input);

  await admitUpdate(exchange, entry, preconditions);
  await updateResource(exchange, entry, { values: await readEdit(exchange, entry, input) });

  return { kind: 'updated', entry };
}

async function writeRelated(
  exchange: Exchange,
  route: RelationshipRoute,
  command: WriteCommand,
): Promise<Outcome> {
  const isToMany = route.relationship.kind === 'to-many';
  const input = isToMany ? asResourceInput(command.data, false) : undefined;
  const parent = await requireResource(exchange, route.endpoint.schema, route.id, isToMany);
  const relationship = await requireRelationship(exchange, parent, route.relationship);

  if (input) {
    return {
      kind: 'created',
      entry: await createRelated(exchange, parent, relationship, input, command.preconditions),
    };
  }

  const [relative] = await readableRelativesOf(exchange, parent, relationship);
  if (!relative) {
    throw new NotFoundError({ code: 'not-found', detail: `"${relationship.name}" is empty.` });
  }

  return updateOrDelete(
    exchange,
    () => requireResource(exchange, relative.schema, relative.id, true),
    command,
  );
}

/** Calls a controller's own method on a resource that the caller may update. */
async function runAction(
  exchange: Exchange,
  endpoint: Endpoint,
  id: string,
  action: string,
  command: WriteCommand,
): Promise<Outcome> {
  const entry = await requireResource(exchange, endpoint.schema, id, true);
  const own = exchange.endpointOf(entry);

  // The URL may be a base type's. The resource's own controller decides.
  if (!own.options.actions?.includes(action)) throw notServed();

  await exchange.access.require(entry, 'update', ' such as this one');
  await checkPreconditions(exchange, entry, command.preconditions);

  const controller = exchange.hooksOf(own) as Record<
    string,
    (event: ActionEvent<object>, context: unknown) => unknown
  >;
  const result = await controller[action]?.(
    { resource: entry.instance, body: command.data },
    exchange.context,
  );

  await exchange.unit.flush();

  exchange.record(entry.isDeleted ? 'delete' : 'update', entry);

  if (result === null || (result === undefined && entry.isDeleted)) return { kind: 'deleted' };

  return { kind: 'updated', entry: result === undefined ? entry : entryOf(exchange, result) };
}

/** Carries out one write. */
export async function performWrite(exchange: Exchange, command: WriteCommand): Promise<Outcome> {
  const { route, method, data, preconditions } = command;
  const { endpoint } = route;
  const { schema } = endpoint;

  switch (route.kind) {
    case 'collection':
      refuseIfMatch(preconditions.ifMatch, 'A tag stands for one resource, not for a collection.');

      return method === 'DELETE'
        ? { kind: 'counted', count: await deleteMatching(exchange, endpoint) }
        : {
            kind: 'created',
            entry: await createResource(exchange, schema.family, asResourceInput(data, false)),
          };

    case 'resource': {
      if (method === 'PUT') {
        const { entry, isNew } = await upsertResource(
          exchange,
          endpoint,
          route.id,
          asResourceInput(data, false),
          preconditions,
        );

        return { kind: isNew ? 'created' : 'updated', entry };
      }

      return updateOrDelete(
        exchange,
        () => requireResource(exchange, schema, route.id, true),
        command,
      );
    }

    case 'related':
      return writeRelated(exchange, route, command);

    case 'relationship': {
      const entry = await requireResource(exchange, schema, route.id, true);
      const change = CHANGES[method as keyof typeof CHANGES];
      const relationship = entry.own(route.relationship);

      const deviates = await changeRelationship(
        exchange,
        entry,
        relationship,
        change,
        data,
        preconditions,
      );

      return { kind: 'relinked', entry, relationship, deviates };
    }

    case 'action':
      return runAction(exchange, endpoint, route.id, route.action, command);
  }
}
