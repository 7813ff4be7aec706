import { UnauthorizedError } from '@resourcery/core';
import { CONTEXT } from '@resourcery/router';
import { Inject, Service } from 'typedi';

import { User } from '../models/user';
import type { BlogContext } from '../visitor';

/** It depends on `CONTEXT`, so each request gets its own, and so does whatever depends on it. */
@Service()
export class CurrentUser {
  constructor(@Inject(CONTEXT) private readonly context: BlogContext) {}

  async load(): Promise<User> {
    const { user, transaction } = this.context;
    const found = user.id === undefined ? undefined : await transaction.get(User, user.id);

    if (!found) throw new UnauthorizedError('Sign in first.');

    return found;
  }
}
