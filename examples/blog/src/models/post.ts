import {
  Adder,
  Attribute,
  ConflictError,
  IdAttribute,
  Resource,
  ToMany,
  ToOne,
  ValidationError,
} from '@resourcery/core';

import { Comment } from './comment';
import { Tag } from './tag';
import { User } from './user';

const MAX_TAGS = 3;

/** An article. It is a draft until it is published. */
@Resource('posts')
export class Post {
  private trimmedText = '';

  @IdAttribute({ type: 'integer' }) id!: number;

  @Attribute({ type: 'datetime', readOnly: true }) publishedAt: Date | null = null;

  @ToOne(() => User, { required: true, readOnly: true }) author!: User;

  @ToMany(() => Comment, { inverse: 'post', replace: false, onDelete: 'cascade' })
  comments: Comment[] = [];

  @ToMany(() => Tag, { inverse: 'posts', readOnly: false }) tags: Tag[] = [];

  @Attribute({ type: 'string', required: true, backing: 'trimmedText' })
  get text(): string {
    return this.trimmedText;
  }

  set text(text: string) {
    if (text.trim() === '') throw new ValidationError('A post cannot be blank.');

    this.trimmedText = text.trim();
  }

  @Attribute({ name: 'headline', type: 'string' })
  get title(): string {
    return this.text.split('\n')[0] ?? '';
  }

  get isDraft(): boolean {
    return this.publishedAt === null;
  }

  @Adder('tags')
  addTag(tag: Tag): void {
    if (this.tags.length >= MAX_TAGS) {
      throw new ValidationError(`A post has at most ${MAX_TAGS} tags.`);
    }

    this.tags.push(tag);
  }

  publish(now: Date): void {
    if (!this.isDraft) throw new ConflictError('This post has been published already.');

    this.publishedAt = now;
  }
}
