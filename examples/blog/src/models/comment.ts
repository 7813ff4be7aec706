import {
  Attribute,
  ConflictError,
  Constructor,
  IdAttribute,
  Resource,
  ToOne,
} from '@resourcery/core';

import { Post } from './post';
import { User } from './user';

/** A reply to a published post. */
@Resource('comments')
export class Comment {
  @IdAttribute({ type: 'integer' }) id!: number;

  @Attribute({ type: 'string', required: true }) text!: string;

  @ToOne(() => Post, { required: true, immutable: true }) post!: Post;

  @ToOne(() => User, { required: true, readOnly: true }) author!: User;

  /** Every route that creates a comment comes through here. The other fields are set afterwards. */
  @Constructor()
  static on({ post }: { post: Post }): Comment {
    if (post.isDraft) throw new ConflictError('A draft takes no comments.');

    return Object.assign(new Comment(), { post });
  }
}
