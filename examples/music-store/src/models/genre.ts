import { Attribute, IdAttribute, Resource, ToMany } from '@resourcery/core';

import { Track } from './track';

/** A kind of music. */
@Resource('genres')
export class Genre {
  @IdAttribute({ type: 'integer' }) id!: number;

  @Attribute({ type: 'string' }) name: string | null = null;

  @ToMany(() => Track, { inverse: 'genre' }) tracks: Track[] = [];
}
