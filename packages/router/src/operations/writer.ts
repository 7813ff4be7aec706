import {
  ConflictError,
  NotFoundError,
  type RelationshipSchema,
  type Schema,
} from '@resourcery/core';
import {
  asResourceInput,
  checkSameId,
  schemaOfInput,
  type ResourceInput,
} from '@resourcery/core/internal';
import type { Entry, UnitOfWork } from '@resourcery/store/internal';

import { requireResource } from '../loading/lookup';
import { allRelativesOf } from '../loading/relatives';
import type { ScopedReader } from '../loading/scoped-reader';
import type { RelationshipRoute, ResourceRoute } from '../model/routes';
import { LocalIds, unknownLocalId } from '../parse/local-ids';
import type { WriteCommand } from '../parse/parsed-request';
import { authorizeAction, authorizeRelationship } from '../policy/authorize';
import { fromWriteFailure } from '../render/errors';
import type { AlterationTest } from './altered-linkage';
import { createResource } from './create';
import { deleteMatching, deleteResource } from './delete';
import { importResources } from './import';
import { checkPreconditions, refuseIfMatch } from './preconditions';
import { changeRelationship, createRelated } from './relationships';
import { checkMayUpdate, readUpdateInput, updateResource } from './update';
import { upsertResource, type UpsertOutcome } from './upsert';
import type { WriteContext } from './write-context';

/** What a write did. */
export type Outcome =
  | UpsertOutcome
  | {
      readonly kind: 'relinked';
      readonly entry: Entry;
      readonly relationship: RelationshipSchema;
      readonly wasAltered: AlterationTest;
    }
  | { readonly kind: 'deleted' }
  | { readonly kind: 'counted'; readonly count: number };

/** Checks an update's resource object, and swaps a local id for the real one. */
function asUpdateInput(localIds: LocalIds, data: unknown): ResourceInput {
  const input = asResourceInput(data, true);
  if (input.id !== undefined) return input;

  const id = localIds.resolve(input);
  if (id === undefined) throw unknownLocalId(input.lid, '/data/lid');

  return { ...input, id };
}

async function updateOrDelete(
  context: WriteContext,
  schema: Schema,
  id: string,
  { method, data, preconditions }: WriteCommand,
): Promise<Outcome> {
  const input = method === 'DELETE' ? undefined : asUpdateInput(context.localIds, data);
  const entry = await requireResource(context.reader, schema, id, true);

  if (!input) {
    await deleteResource(context, entry, preconditions);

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

  await checkMayUpdate(context, entry, preconditions);
  await updateResource(context, entry, { values: await readUpdateInput(context, entry, input) });

  return { kind: 'updated', entry };
}

async function writeRelated(
  context: WriteContext,
  route: RelationshipRoute,
  command: WriteCommand,
): Promise<Outcome> {
  const isToMany = route.relationship.kind === 'to-many';
  const input = isToMany ? asResourceInput(command.data, false) : undefined;
  const parent = await requireResource(context.reader, route.endpoint.schema, route.id, isToMany);
  const relationship = await authorizeRelationship(context.access, parent, route.relationship);

  if (input) {
    const entry = await createRelated(context, parent, relationship, input, command.preconditions);

    return { kind: 'created', entry };
  }

  const [relative] = await allRelativesOf(context.reader, parent, relationship);
  if (!relative) {
    throw new NotFoundError({ code: 'not-found', detail: `"${relationship.name}" is empty.` });
  }

  return updateOrDelete(context, relative.schema, relative.id, command);
}

/** Calls a controller's own method on a resource that the caller may update. */
async function runAction(
  context: WriteContext,
  { endpoint, id, action }: Extract<ResourceRoute, { kind: 'action' }>,
  { data, preconditions }: WriteCommand,
): Promise<Outcome> {
  const entry = await requireResource(context.reader, endpoint.schema, id, true);

  await authorizeAction(context.access, entry, action);
  await checkPreconditions(context.reader, entry, preconditions);

  const event = { resource: entry.instance, body: data };
  const result = await context.hooks.runAction(entry.schema, action, event);

  await context.unit.flush();

  context.hooks.recordChange(entry.isDeleted ? 'delete' : 'update', entry);

  if (result === null || (result === undefined && entry.isDeleted)) return { kind: 'deleted' };

  return { kind: 'updated', entry: result === undefined ? entry : context.reader.entryOf(result) };
}

async function performWrite(context: WriteContext, command: WriteCommand): Promise<Outcome> {
  const { route, method, data, preconditions } = command;
  const { endpoint } = route;
  const { schema } = endpoint;

  switch (route.kind) {
    case 'collection':
      refuseIfMatch(preconditions.ifMatch, 'A tag stands for one resource, not for a collection.');

      return method === 'DELETE'
        ? { kind: 'counted', count: await deleteMatching(context, schema, command.filters) }
        : {
            kind: 'created',
            entry: await createResource(context, schema.family, asResourceInput(data, false)),
          };

    case 'resource':
      return method === 'PUT'
        ? upsertResource(context, endpoint, route.id, asResourceInput(data, false), preconditions)
        : updateOrDelete(context, schema, route.id, command);

    case 'related':
      return writeRelated(context, route, command);

    case 'relationship': {
      const entry = await requireResource(context.reader, schema, route.id, true);
      const relationship = entry.ownRelationship(route.relationship);
      const wasAltered = await changeRelationship(context, entry, relationship, command);

      return { kind: 'relinked', entry, relationship, wasAltered };
    }

    case 'action':
      return runAction(context, route, command);
  }
}

/** Carries out a request's writes, and keeps the unscoped unit of work from its caller. */
export class Writer {
  readonly localIds = new LocalIds();

  readonly #context: WriteContext;

  constructor(reader: ScopedReader, unit: UnitOfWork) {
    const { application, access, hooks } = reader;

    this.#context = { application, access, hooks, reader, localIds: this.localIds, unit };
  }

  /** Carries out one write. A refusal by the store gets a pointer into the command's document. */
  perform(command: WriteCommand): Promise<Outcome> {
    return performWrite(this.#context, command).catch((error: unknown) => {
      throw fromWriteFailure(error, command);
    });
  }

  /** Stores a batch of plain creates together, if it is one. */
  import(operations: readonly unknown[]): Promise<Entry[] | undefined> {
    return importResources(this.#context, operations);
  }

  /** Ends an atomic operation, so that the next one sees what a request of its own would. */
  endOperation(): void {
    this.#context.unit.entries.releaseInstances();
    this.#context.access.clearCache();
  }
}
