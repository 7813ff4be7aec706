import { Attribute, IdAttribute, Resource, ToMany } from '@resourcery/core';

import { Track } from './track';

/** A file format. */
@Resource('media-types')
export class MediaType {
  @IdAttribute({ type: 'integer' }) id!: number;

  @Attribute({ type: 'string' }) name: string | null = null;

  @ToMany(() => Track, { inverse: 'mediaType' }) tracks: Track[] = [];
}
