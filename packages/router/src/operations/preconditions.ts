import {
  BadRequestError,
  PreconditionFailedError,
  PreconditionRequiredError,
} from '@resourcery/core';
import type { Entry } from '@resourcery/store/internal';

import { describesCurrentState } from '../loading/entity-state';
import type { ScopedReader } from '../loading/scoped-reader';
import type { Preconditions } from '../parse/parsed-request';
import { tagsIn } from '../render/entity-tags';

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
  reader: ScopedReader,
  entry: Entry,
  header: string,
  allowsWeak: boolean,
): Promise<boolean> {
  return header.trim() === '*' || describesCurrentState(reader, entry, tagsIn(header, allowsWeak));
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
  reader: ScopedReader,
  entry: Entry,
  { ifMatch, ifNoneMatch }: Preconditions,
): Promise<void> {
  if (ifMatch !== undefined && ifMatch !== passed.get(entry)) {
    if (!(await matches(reader, entry, ifMatch, false))) {
      throw preconditionFailed(
        'If-Match',
        'The resource has changed since that tag was given. Read it again.',
      );
    }

    passed.set(entry, ifMatch);
  }

  if (ifNoneMatch !== undefined && (await matches(reader, entry, ifNoneMatch, true))) {
    throw preconditionFailed('If-None-Match', 'The resource exists already.');
  }

  if (
    reader.application.endpointOf(entry.schema).options.requireIfMatch &&
    !entry.isNew &&
    !passed.has(entry)
  ) {
    throw new PreconditionRequiredError({
      code: 'precondition-required',
      detail: `Changing ${entry.schema.type} needs the ETag from a read of the resource, in If-Match or in an operation's meta.ifMatch.`,
      source: { header: 'If-Match' },
    });
  }
}
