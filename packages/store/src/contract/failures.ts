import { ForbiddenError, type FieldSchema, type IdSchema, type Schema } from '@resourcery/core';

import { StoreError, type StoreFailure } from './store-error';

const MESSAGES: Readonly<Record<StoreFailure, string>> = {
  duplicate: 'Another resource already has one of these values.',
  reference: 'A related resource does not exist, or another resource still points at this one.',
  required: 'The database requires a value that is missing.',
  value: 'The database refused one of the values.',
  query: 'The database cannot take a value or a pattern in this query.',
  retry: 'The write collided with another, and nothing was changed. Send it again.',
  unavailable: 'The database is not available.',
  timeout: 'The request spent too long in the database.',
};

/** A failure with a general message. */
export function storeError(failure: StoreFailure, cause?: unknown): StoreError {
  return new StoreError(failure, MESSAGES[failure], { cause });
}

/** The database's own access rules refuse: a privilege is missing, or a policy excludes the row. */
export function forbiddenByDatabase(cause?: unknown): ForbiddenError {
  return new ForbiddenError({
    code: 'forbidden',
    detail: 'The database does not allow this operation.',
    cause,
  });
}

function messageAbout(failure: StoreFailure, member: IdSchema | FieldSchema): string {
  switch (failure) {
    case 'duplicate':
      return member.kind === 'id'
        ? 'A resource with this id already exists.'
        : `Another resource already has this "${member.name}".`;
    case 'required':
      return `"${member.name}" is required.`;
    case 'reference':
      return `"${member.name}" points at a resource that does not exist.`;
    case 'value':
      return `The database refused the value of "${member.name}".`;
    default:
      return MESSAGES[failure];
  }
}

/** A failure whose message names the member at fault, where that is known. */
export function memberError(
  failure: StoreFailure,
  member: IdSchema | FieldSchema | undefined,
  cause?: unknown,
): StoreError {
  return member
    ? new StoreError(failure, messageAbout(failure, member), { member, cause })
    : storeError(failure, cause);
}

/** Reports that the row to be written has been deleted meanwhile. */
export function gone(): never {
  throw new StoreError('reference', 'The resource no longer exists.');
}

/** The failure of an insert for which no number is left. */
export function outOfIds({ type, id }: Schema, cause?: unknown): StoreError {
  return new StoreError('value', `The ids of ${type} have run out.`, { member: id, cause });
}
