import { ConflictError, NotFoundError, type RelationshipSchema } from '@resourcery/core';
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
import type { RelationshipRoute } from '../model/routes';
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

const CHANGES = { POST: 'add', DELETE: 'remove', PATCH: 'replace' } as const;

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
  find: () => Promise<Entry>,
  { method, data, preconditions }: WriteCommand,
): Promise<Outcome> {
  const input = method === 'DELETE' ? undefined : asUpdateInput(context.localIds, data);
  const entry = await find();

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
    return {
      kind: 'created',
      entry: await createRelated(context, parent, relationship, input, command.preconditions),
    };
  }

  const [relative] = await allRelativesOf(context.reader, parent, relationship);
  if (!relative) {
    throw new NotFoundError({ code: 'not-found', detail: `"${relationship.name}" is empty.` });
  }

  return updateOrDelete(
    context,
    () => requireResource(context.reader, relative.schema, relative.id, true),
    command,
  );
}

/** Calls a controller's own method on a resource that the caller may update. */
async function runAction(
  context: WriteContext,
  entry: Entry,
  action: string,
  { data, preconditions }: WriteCommand,
): Promise<Outcome> {
  await authorizeAction(context.access, entry, action);
  await checkPreconditions(context.reader, entry, preconditions);

  const event = { resource: entry.instance, body: data };
  const result = await context.hooks.runAction(entry.schema, action, event);

  await context.unit.flush();

  context.hooks.recordChange(entry.isDeleted ? 'delete' : 'update', entry);

  if (result === null || (result === undefined && entry.isDeleted)) return { kind: 'deleted' };

  return {
    kind: 'updated',
    entry: result === undefined ? entry : context.reader.entryOf(result),
  };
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

    case 'resource': {
      if (method === 'PUT') {
        return upsertResource(
          context,
          endpoint,
          route.id,
          asResourceInput(data, false),
          preconditions,
        );
      }

      return updateOrDelete(
        context,
        () => requireResource(context.reader, schema, route.id, true),
        command,
      );
    }

    case 'related':
      return writeRelated(context, route, command);

    case 'relationship': {
      const entry = await requireResource(context.reader, schema, route.id, true);
      const change = CHANGES[method as keyof typeof CHANGES];
      const relationship = entry.ownRelationship(route.relationship);

      const wasAltered = await changeRelationship(
        context,
        entry,
        relationship,
        change,
        data,
        preconditions,
      );

      return { kind: 'relinked', entry, relationship, wasAltered };
    }

    case 'action':
      return runAction(
        context,
        await requireResource(context.reader, schema, route.id, true),
        route.action,
        command,
      );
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
