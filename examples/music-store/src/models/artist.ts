import { Attribute, IdAttribute, Resource, ToMany } from '@resourcery/core';

import { Album } from './album';

/** A band or a performer. */
@Resource('artists')
export class Artist {
  @IdAttribute({ type: 'integer' }) id!: number;

  @Attribute({ type: 'string' }) name: string | null = null;

  @ToMany(() => Album, { inverse: 'artist' }) albums: Album[] = [];
}
