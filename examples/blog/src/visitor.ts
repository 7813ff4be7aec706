import { UnauthorizedError } from '@resourcery/core';
import type { Context, RequestInfo } from '@resourcery/router';

import type { Tokens } from './services/tokens';

/** Whoever sent a request: a user, or a guest, who has no id. */
export interface Visitor {
  readonly id?: string;
}

/** The context that this application's hooks get. */
export type BlogContext = Context<Visitor>;

/** Treats a request without credentials as a guest's, and refuses one whose token is wrong. */
export function identify({ headers }: RequestInfo, tokens: Tokens): Visitor {
  if (headers.authorization === undefined) return {};

  const id = tokens.verify(headers.authorization.replace(/^Bearer /i, ''));
  if (id === undefined) throw new UnauthorizedError('The token is wrong or has expired.');

  return { id };
}
