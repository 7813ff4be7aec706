import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { Album } from './album';
import { Genre } from './genre';
import { MediaType } from './media-type';
import { Playlist } from './playlist';

/** One song, as it is sold. */
@Resource('tracks')
export class Track {
  @IdAttribute({ type: 'integer' }) id!: number;

  @Attribute({ type: 'string', required: true }) name!: string;
  @Attribute({ type: 'string' }) composer: string | null = null;
  @Attribute({ type: 'integer', required: true, description: 'The playing time.' })
  milliseconds!: number;
  @Attribute({ type: 'integer', description: 'The size of the file.' }) bytes: number | null = null;
  @Attribute({ type: 'decimal', required: true }) unitPrice!: string;

  @ToOne(() => Album, { inverse: 'tracks', onDelete: 'restrict' }) album: Album | null = null;
  @ToOne(() => Genre, { inverse: 'tracks', onDelete: 'restrict' }) genre: Genre | null = null;
  @ToOne(() => MediaType, { inverse: 'tracks', required: true }) mediaType!: MediaType;
  @ToMany(() => Playlist, { inverse: 'tracks' }) playlists: Playlist[] = [];
}
