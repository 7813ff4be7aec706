import type { Schema } from '@resourcery/core';
import { Problems, validateInstance } from '@resourcery/core/internal';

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
