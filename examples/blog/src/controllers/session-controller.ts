import { UnauthorizedError } from '@resourcery/core';
import { Controller, type CreateEvent, type Hooks, type Scope } from '@resourcery/router';

import { Session } from '../models/session';
import { User } from '../models/user';
import { Tokens } from '../services/tokens';
import type { BlogContext, Visitor } from '../visitor';

/** Signs a user in. Its one method is its one operation: `POST /sessions`. */
@Controller(Session, { stored: false })
export class SessionController implements Hooks<Session, Visitor> {
  constructor(private readonly tokens: Tokens) {}

  scope(): Scope {
    return true;
  }

  async create({ input }: CreateEvent<Session>, { transaction }: BlogContext): Promise<Session> {
    const { name, password = '' } = input;
    const [user] = await transaction.find(User, { where: { name } });

    if (!user || !(await user.hasPassword(password))) {
      throw new UnauthorizedError('The name or the password is wrong.');
    }

    return Object.assign(new Session(), { user, token: this.tokens.issue(user.id) });
  }
}
