import {
  BadRequestError,
  PreconditionFailedError,
  PreconditionRequiredError,
} from '@resourcery/core';
import type { Entry } from '@resourcery/store/internal';

import { describesCurrentState, tagsIn } from '../serialize/entity-tags';
import type { Exchange } from './exchange';

/** The conditions on a write, as their headers spell them. */
export interface Preconditions {
  readonly ifMatch?: string | undefined;
  readonly ifNoneMatch?: string | undefined;
}

/**
 * The `If-Match` that each resource has passed in its request. The row is locked from then on, so a
 * later operation of the same batch would find the tag stale only through the client's own changes.
 */
const passed = new WeakMap<Entry, string>();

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

/** Refuses `If-Match` on a write that is about no single resource, rather than ignore it. */
export function refuseIfMatch(ifMatch: string | undefined, advice: string): void {
  if (ifMatch === undefined || ifMatch.trim() === '*') return;

  throw new BadRequestError({
    code: 'invalid-header',
    detail: `If-Match does not apply here. ${advice}`,
    source: { header: 'If-Match' },
  });
}

/** Checks a write's conditions against a resource, which the transaction must have locked. */
export async function checkPreconditions(
  exchange: Exchange,
  entry: Entry,
  { ifMatch, ifNoneMatch }: Preconditions,
): Promise<void> {
  if (ifMatch !== undefined && ifMatch !== passed.get(entry)) {
    if (!(await matches(exchange, entry, ifMatch, false))) {
      throw preconditionFailed(
        'If-Match',
        'The resource has changed since that tag was given. Read it again.',
      );
    }

    passed.set(entry, ifMatch);
  }

  if (ifNoneMatch !== undefined && (await matches(exchange, entry, ifNoneMatch, true))) {
    throw preconditionFailed('If-None-Match', 'The resource exists already.');
  }

  if (exchange.endpointOf(entry).options.requireIfMatch && !entry.isNew && !passed.has(entry)) {
    throw new PreconditionRequiredError({
      code: 'precondition-required',
      detail: `Changing ${entry.schema.type} needs the ETag from a read of the resource, in If-Match or in an operation's meta.ifMatch.`,
      source: { header: 'If-Match' },
    });
  }
}
