import { ForbiddenError, type Schema } from '@resourcery/core';
import { lockOn, Problems, validateInstance } from '@resourcery/core/internal';
import type { Entry } from '@resourcery/store/internal';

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

/** Stores a client's change. Each other row whose key it alters needs the right to change that key. */
export async function saveChange(exchange: Exchange, subject: Entry): Promise<void> {
  const { access, unit } = exchange;
  const altered = new Set<Entry>();

  await unit.flush(async (entry, key) => {
    if (entry === subject) return;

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

    if (!(await access.allows(entry, 'read')) || !(await access.allows(entry, 'update'))) {
      throw notAllowed('update', entry.schema, ' that this change would alter');
    }

    altered.add(entry);
  });

  for (const entry of altered) await requireStillInScope(exchange, entry);
}
