import {
  ForbiddenError,
  type RelationshipSchema,
  type ResourceIdentifier,
  type Schema,
} from '@resourcery/core';
import { lockOn, Problems, validateInstance } from '@resourcery/core/internal';
import type { Entry, Witness } from '@resourcery/store/internal';

import { notAllowed } from '../authorize/access';
import type { Operation } from '../controllers/controller';
import type { Exchange } from './exchange';

/** Refuses an operation that the type's controller has switched off, by whichever route it came. */
export function requireOperation(
  { application }: Exchange,
  schema: Schema,
  operation: Exclude<Operation, 'list'>,
): void {
  if (!application.endpointOf(schema).operations.has(operation)) {
    throw notAllowed(operation, schema);
  }
}

/** Throws what the model's setters objected to or, if nothing, what its validators do. */
export async function validate(
  schema: Schema,
  instance: object,
  problems = new Problems(),
): Promise<void> {
  problems.throwIfAny();

  await validateInstance(schema, instance, problems);

  problems.throwIfAny();
}

/** Refuses a write that has moved a row out of the caller's scope. */
export async function requireStillInScope({ access }: Exchange, entry: Entry): Promise<void> {
  if (!(await access.allows(entry, 'update')) || !(await access.allows(entry, 'read'))) {
    throw notAllowed('update', entry.schema, ' in a way that moves them out of your reach');
  }
}

/** Refuses a change to a key, made from its far side, that could not be made to it directly. */
async function requireWritableKey(
  { access }: Exchange,
  { schema }: Entry,
  key: RelationshipSchema,
  action: 'create' | 'update',
): Promise<void> {
  const mayWrite = await access.writableFields(schema, action);
  const lock = lockOn(key, action === 'create', { mayWrite });

  if (lock) {
    throw new ForbiddenError({
      code: 'read-only',
      detail: `This would change ${schema.type}, where ${lock}`,
    });
  }
}

/** The keys of a resource that change when it becomes its own member through these relationships. */
function keysToItself(
  { schema }: Entry,
  written: readonly RelationshipSchema[],
): RelationshipSchema[] {
  return written
    .flatMap((one) => one.inverseOn(schema) ?? [])
    .filter((key) => key.kind === 'to-one' && !written.includes(key));
}

/** Runs writes, and judges each change of a key that `isClients` lays at the client's door. */
async function judged<Result>(
  exchange: Exchange,
  subject: Entry | undefined,
  written: readonly RelationshipSchema[],
  isClients: (entry: Entry, key: RelationshipSchema) => boolean,
  write: (witness: Witness) => Promise<Result>,
): Promise<Result> {
  const { access } = exchange;
  const altered = new Set<Entry>();
  const before = subject?.row;

  const result = await write(async (entry, key) => {
    if (entry === subject || !isClients(entry, key)) return;

    // First, so that nothing more is said about a row that the caller cannot see.
    if (!(await access.allows(entry, 'read')) || !(await access.allows(entry, 'update'))) {
      throw notAllowed('update', entry.schema, ' that this change would alter');
    }

    requireOperation(exchange, entry.schema, 'update');
    await requireWritableKey(exchange, entry, key, 'update');

    altered.add(entry);
  });

  for (const entry of altered) if (!entry.isDeleted) await requireStillInScope(exchange, entry);

  if (!subject) return result;

  for (const key of keysToItself(subject, written)) {
    const former = (before?.values[key.property] ?? null) as ResourceIdentifier | null;

    if (subject.is(former) !== subject.is(subject.keyOf(key))) {
      await requireWritableKey(exchange, subject, key, before ? 'update' : 'create');
    }
  }

  return result;
}

/**
 * Stores a client's change, in which it has `written` some relationships. Each row whose key it
 * alters from the far side needs the right to change that key.
 */
export function saveChange(
  exchange: Exchange,
  subject: Entry,
  written: readonly RelationshipSchema[],
): Promise<void> {
  return judged(
    exchange,
    subject,
    written,
    () => true,
    (witness) => exchange.unit.flush(witness),
  );
}

/**
 * Runs application code that may store a client's input through `context.transaction`. The rows
 * that the client's `written` relationships alter are judged as in `saveChange`. The rest is trusted.
 */
export async function guardingLinks<Result>(
  exchange: Exchange,
  subject: Entry | undefined,
  written: readonly RelationshipSchema[],
  run: () => Result | Promise<Result>,
): Promise<Result> {
  // A key on the far side, or that of the row which a one-to-one's target is taken from.
  const isClients = (entry: Entry, key: RelationshipSchema): boolean =>
    written.some(
      (own) =>
        own.inverseOn(entry.schema)?.property === key.property ||
        (own.property === key.property && own.schema.root === entry.schema.root),
    );

  try {
    return await judged(exchange, subject, written, isClients, async (witness) => {
      exchange.witness = witness;

      return run();
    });
  } finally {
    exchange.witness = undefined;
  }
}
