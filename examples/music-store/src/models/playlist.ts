import { Attribute, IdAttribute, Resource, ToMany } from '@resourcery/core';

import { Track } from './track';

/** A set of tracks. A client may choose its id. */
@Resource('playlists')
export class Playlist {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id!: number;

  @Attribute({ type: 'string' }) name: string | null = null;

  @ToMany(() => Track, { inverse: 'playlists' }) tracks: Track[] = [];
}
