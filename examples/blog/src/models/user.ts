import { Attribute, IdAttribute, Resource, Setter, ToMany } from '@resourcery/core';

import { hashPassword, matchesHash } from './password';
import { Post } from './post';

/** Someone who writes posts and comments. */
@Resource('users')
export class User {
  @IdAttribute({ type: 'uuid' }) id!: string;

  @Attribute({ type: 'string', required: true, unique: true }) name!: string;

  @Attribute({
    type: 'string',
    required: true,
    validate: (email: string) => /^[^\s@]+@[^\s@]+$/.test(email) || 'This is not an email address.',
  })
  email!: string;

  /** A client writes `password`, which goes through the setter. A store loads the hash as it is. */
  @Attribute({
    name: 'password',
    type: 'string',
    required: true,
    writeOnly: true,
    validate: (password: string) => password.length >= 12 || 'Use at least 12 characters.',
  })
  passwordHash = '';

  @ToMany(() => Post, { inverse: 'author', readOnly: true }) posts: Post[] = [];

  /** Counts only the posts that the caller may read, since no others are loaded for it. */
  @Attribute({ type: 'integer', needs: ['posts'] })
  get postCount(): number {
    return this.posts.length;
  }

  @Setter('passwordHash')
  async setPassword(password: string): Promise<void> {
    this.passwordHash = await hashPassword(password);
  }

  hasPassword(password: string): Promise<boolean> {
    return matchesHash(password, this.passwordHash);
  }
}
