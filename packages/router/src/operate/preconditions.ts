import { PreconditionFailedError, PreconditionRequiredError } from '@resourcery/core';
import type { Entry } from '@resourcery/store/internal';

import { describesCurrentState, tagsIn } from '../serialize/entity-tags';
import type { Exchange } from './exchange';

/** The conditions on a write, as their headers spell them. */
export interface Preconditions {
  readonly ifMatch?: string | undefined;
  readonly ifNoneMatch?: string | undefined;
}

/** The 412 for a condition that does not hold. */
export function preconditionFailed(header: string, detail: string): PreconditionFailedError {
  return new PreconditionFailedError({ code: 'precondition-failed', detail, source: { header } });
}

async function matches(
  exchange: Exchange,
  entry: Entry,
  header: string,
  allowsWeak: boolean,
): Promise<boolean> {
  return (
    header.trim() === '*' || describesCurrentState(exchange, entry, tagsIn(header, allowsWeak))
  );
}

/** Checks a write's conditions against a resource, which the transaction must have locked. */
export async function checkPreconditions(
  exchange: Exchange,
  entry: Entry,
  { ifMatch, ifNoneMatch }: Preconditions,
): Promise<void> {
  if (ifMatch !== undefined && !(await matches(exchange, entry, ifMatch, false))) {
    throw preconditionFailed(
      'If-Match',
      'The resource has changed since that tag was given. Read it again.',
    );
  }

  if (ifNoneMatch !== undefined && (await matches(exchange, entry, ifNoneMatch, true))) {
    throw preconditionFailed('If-None-Match', 'The resource exists already.');
  }

  if (ifMatch === undefined && exchange.endpointOf(entry).options.requireIfMatch) {
    throw new PreconditionRequiredError({
      code: 'precondition-required',
      detail: `Changing ${entry.schema.type} needs If-Match, with the ETag from a read of the resource.`,
      source: { header: 'If-Match' },
    });
  }
}
