import { ForbiddenError, type RelationshipSchema, type Schema } from '@resourcery/core';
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
  if (!application.endpointOf(schema).operations.has(operation))
    throw notAllowed(operation, schema);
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

/** Refuses to change a row's key unless the caller could have changed it on that row itself. */
async function requireRightToKey(
  exchange: Exchange,
  entry: Entry,
  key: RelationshipSchema,
): Promise<void> {
  const { access } = exchange;

  // First, so that nothing more is said about a row that the caller cannot see.
  if (!(await access.allows(entry, 'read')) || !(await access.allows(entry, 'update'))) {
    throw notAllowed('update', entry.schema, ' that this change would alter');
  }

  requireOperation(exchange, entry.schema, 'update');

  const lock = lockOn(key, false, {
    mayWrite: await access.writableFields(entry.schema, 'update'),
  });

  if (lock) {
    throw new ForbiddenError({
      code: 'read-only',
      detail: `This would change ${entry.schema.type}, where ${lock}`,
    });
  }
}

/** Runs writes, and judges each change of a key that `isClients` lays at the client's door. */
async function judged<Result>(
  exchange: Exchange,
  isClients: (entry: Entry, key: RelationshipSchema) => boolean,
  write: (witness: Witness) => Promise<Result>,
): Promise<Result> {
  const altered = new Set<Entry>();

  const result = await write(async (entry, key) => {
    if (!isClients(entry, key)) return;

    await requireRightToKey(exchange, entry, key);
    altered.add(entry);
  });

  for (const entry of altered) if (!entry.isDeleted) await requireStillInScope(exchange, entry);

  return result;
}

/** Stores a client's change. Each other row whose key it alters needs the right to change that key. */
export function saveChange(exchange: Exchange, subject: Entry): Promise<void> {
  return judged(
    exchange,
    (entry) => entry !== subject,
    (witness) => exchange.unit.flush(witness),
  );
}

/**
 * Runs application code that may store a client's input through `context.transaction`. The rows
 * that the client's `relationships` alter are judged as in `saveChange`. The rest is trusted.
 */
export async function guardingLinks<Result>(
  exchange: Exchange,
  subject: Entry | undefined,
  relationships: readonly RelationshipSchema[],
  run: () => Result | Promise<Result>,
): Promise<Result> {
  // A key on the far side, or that of the row which a one-to-one's target is taken from.
  const isClients = (entry: Entry, key: RelationshipSchema): boolean =>
    entry !== subject &&
    relationships.some(
      (own) =>
        own.inverseOn(entry.schema)?.property === key.property ||
        (own.property === key.property && own.schema.root === entry.schema.root),
    );

  try {
    return await judged(exchange, isClients, async (witness) => {
      exchange.witness = witness;

      return run();
    });
  } finally {
    exchange.witness = undefined;
  }
}
