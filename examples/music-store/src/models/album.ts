import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { Artist } from './artist';
import { Track } from './track';

/** A record by one artist. */
@Resource('albums')
export class Album {
  @IdAttribute({ type: 'integer' }) id!: number;

  @Attribute({ type: 'string', required: true }) title!: string;

  @ToOne(() => Artist, { inverse: 'albums', required: true }) artist!: Artist;
  @ToMany(() => Track, { inverse: 'album' }) tracks: Track[] = [];
}
