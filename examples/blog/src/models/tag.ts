import { IdAttribute, Resource, ToMany } from '@resourcery/core';

import { Post } from './post';

/** A topic, whose id is its name. */
@Resource('tags')
export class Tag {
  @IdAttribute({ type: 'string', client: 'required' }) id!: string;

  /** Read-only, or anyone could tag a post from this side, bypassing its scope and its adder. */
  @ToMany(() => Post, { readOnly: true }) posts: Post[] = [];
}
