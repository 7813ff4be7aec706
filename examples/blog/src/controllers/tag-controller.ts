import { Controller, type Action, type Hooks, type Scope } from '@resourcery/router';

import { Tag } from '../models/tag';
import type { BlogContext, Visitor } from '../visitor';

/** Anyone reads tags, and users add them. */
@Controller(Tag, { operations: ['list', 'read', 'create'] })
export class TagController implements Hooks<Tag, Visitor> {
  scope(action: Action, { user }: BlogContext): Scope {
    return action === 'read' || user.id !== undefined;
  }
}
