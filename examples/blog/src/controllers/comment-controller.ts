import {
  Controller,
  type Action,
  type Change,
  type CreateEvent,
  type Hooks,
  type ResourceEvent,
  type Scope,
} from '@resourcery/router';

import { Comment } from '../models/comment';
import { CurrentUser } from '../services/current-user';
import { Mailer } from '../services/mailer';
import type { BlogContext, Visitor } from '../visitor';

/**
 * Users write their own comments. The author of a post is notified of them, and may delete them.
 */
@Controller(Comment)
export class CommentController implements Hooks<Comment, Visitor> {
  constructor(
    private readonly currentUser: CurrentUser,
    private readonly mailer: Mailer,
  ) {}

  scope(action: Action, { user }: BlogContext): Scope {
    if (action === 'read') return true;
    if (user.id === undefined) return false;

    const own = { author: user.id };

    return action === 'delete' ? { or: [own, { 'post.author': user.id }] } : own;
  }

  async beforeCreate({ input }: CreateEvent<Comment>): Promise<void> {
    input.author = await this.currentUser.load();
  }

  /** Loads what `afterCommit` reads, while there still is a transaction. */
  async afterCreate(
    { resource }: ResourceEvent<Comment>,
    { transaction }: BlogContext,
  ): Promise<void> {
    await transaction.load(resource, 'post.author');
  }

  /** Mail cannot be rolled back, so it waits for the commit. */
  afterCommit(changes: readonly Change<Comment>[]): void {
    for (const { action, resource } of changes) {
      if (action !== 'create') continue;

      const { author, post } = resource;

      this.mailer.send(post.author.email, `${author.name} commented on "${post.title}"`);
    }
  }
}
