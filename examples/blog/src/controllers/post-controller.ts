import {
  Controller,
  type Action,
  type ActionEvent,
  type CreateEvent,
  type Hooks,
  type Scope,
} from '@resourcery/router';

import { Post } from '../models/post';
import { Clock } from '../services/clock';
import { CurrentUser } from '../services/current-user';
import type { BlogContext, Visitor } from '../visitor';

const PUBLISHED = { publishedAt: { ne: null } };

/** Anyone reads what is published. Drafts, and all changes, are the author's alone. */
@Controller(Post, { defaultSort: '-publishedAt', actions: ['publish'] })
export class PostController implements Hooks<Post, Visitor> {
  constructor(
    private readonly currentUser: CurrentUser,
    private readonly clock: Clock,
  ) {}

  scope(action: Action, { user }: BlogContext): Scope {
    if (user.id === undefined) return action === 'read' && PUBLISHED;

    const own = { author: user.id };

    return action === 'read' ? { or: [PUBLISHED, own] } : own;
  }

  async beforeCreate({ input }: CreateEvent<Post>): Promise<void> {
    input.author = await this.currentUser.load();
  }

  /** `POST /posts/1/publish` */
  publish({ resource }: ActionEvent<Post>): void {
    resource.publish(this.clock.now());
  }
}
