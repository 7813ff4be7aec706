import { UnauthorizedError } from '@resourcery/core';

import type { RequestInfo } from '../model/context';
import type { RouterOptions } from '../model/options';

/** The caller that `authenticate` names, or a 401. */
export async function identifyCaller(
  authenticate: NonNullable<RouterOptions['authenticate']>,
  request: RequestInfo,
): Promise<unknown> {
  const user = await authenticate(request);

  // An empty string is what `header && lookUp(header)` gives for an empty header.
  if (user === undefined || user === null || user === false || user === '') {
    throw new UnauthorizedError({
      code: 'unauthenticated',
      detail: 'This request needs valid credentials.',
    });
  }

  return user;
}
