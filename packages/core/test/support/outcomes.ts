import { JsonApiError, ModelError, type ResourceIdentifier } from '@resourcery/core';

/** The error objects with which a call is refused. Fails if it is not. */
export async function refusal(call: Promise<unknown> | (() => unknown)) {
  try {
    await (typeof call === 'function' ? call() : call);
  } catch (error) {
    if (error instanceof JsonApiError) return error.errors.map((problem) => problem.toJSON());
    throw error;
  }

  throw new Error('The call was not refused.');
}

/** Each problem of a refusal as "status pointer". */
export async function faults(call: Promise<unknown> | (() => unknown)) {
  return (await refusal(call)).map(({ status, source }) => `${status} ${source?.pointer}`);
}

/** The mistakes that stop start-up. Empty if there are none. */
export function mistakes(start: () => unknown) {
  try {
    start();

    return [];
  } catch (error) {
    if (error instanceof ModelError) return error.problems;
    throw error;
  }
}

/** Resources as sorted "type/id" strings. */
export function keys(resources: readonly ResourceIdentifier[] = []) {
  return resources.map(({ type, id }) => `${type}/${id}`).sort();
}
