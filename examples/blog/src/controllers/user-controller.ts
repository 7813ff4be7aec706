import {
  Controller,
  type Action,
  type FieldRule,
  type Hooks,
  type Scope,
} from '@resourcery/router';

import { User } from '../models/user';
import type { BlogContext, Visitor } from '../visitor';

/** Anyone may sign up and look at users. A user changes only itself. */
@Controller(User, { operations: ['list', 'read', 'create', 'update'], defaultSort: 'name' })
export class UserController implements Hooks<User, Visitor> {
  scope(action: Action, { user }: BlogContext): Scope {
    if (action === 'read' || action === 'create') return true;

    return user.id !== undefined && { id: user.id };
  }

  /** Guests cannot read, filter or sort by an email address. */
  fields(action: Action, { user }: BlogContext): FieldRule {
    return action === 'read' && user.id === undefined ? { except: ['email'] } : true;
  }
}
