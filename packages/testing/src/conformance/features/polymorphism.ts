import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { addition, one } from '../documents';
import type { Feature } from '../feature';

@Resource('photos')
class Photo {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string' }) title!: string | null;
  @ToMany(() => Remark, { inverse: 'subject' }) remarks!: Remark[];
}

@Resource('videos')
class Video {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string' }) title!: string | null;
  @Attribute({ type: 'integer' }) seconds!: number | null;
  @ToMany(() => Remark, { inverse: 'subject' }) remarks!: Remark[];
}

@Resource('remarks')
class Remark {
  @IdAttribute({ type: 'integer' }) id!: number;
  @ToOne(() => [Photo, Video]) subject!: Photo | Video | null;
}

@Resource('galleries')
class Gallery {
  @IdAttribute({ type: 'integer' }) id!: number;
  @ToMany(() => [Photo, Video]) items!: (Photo | Video)[];
}

// They share an id, so a store that forgets the type mixes them up.
const PHOTO = { type: 'photos', id: '1' };
const VIDEO = { type: 'videos', id: '1' };

export const POLYMORPHISM: Feature = {
  name: 'polymorphic relationships',
  classes: [Photo, Video, Remark, Gallery],

  seed: (api) =>
    api.operations([
      addition('photos', { attributes: { title: 'dawn' } }),
      addition('videos', { attributes: { title: 'dusk', seconds: 60 } }),
      ...[PHOTO, VIDEO, null].map((data) =>
        addition('remarks', { relationships: { subject: { data } } }),
      ),
      ...[[PHOTO, VIDEO], [VIDEO], []].map((data) =>
        addition('galleries', { relationships: { items: { data } } }),
      ),
    ]),

  cases: {
    async 'a to-one tells its targets apart'(api) {
      await api.expectIncluded('/remarks?include=subject', ['photos/1', 'videos/1']);

      await api.expectResources({
        '/remarks/2/subject': ['videos/1'],
        '/photos/1/remarks': ['remarks/1'],
        '/remarks?filter[subject.title]=dusk': ['remarks/2'],
        '/remarks?filter[subject.seconds][gt]=0': ['remarks/2'],
        '/remarks?filter[subject][exists]=false': ['remarks/3'],
      });

      await api.relate('PATCH', '/remarks/1/relationships/subject', one('videos', 1));
      await api.delete('/photos/1');
      await api.expectLinkage('/videos?include=remarks', 'remarks', [[1, 2]]);

      await api.delete('/videos/1');
      await api.expectLinkage('/remarks', 'subject', [[], [], []]);
    },

    async 'a to-many holds several types at once'(api) {
      await api.expectIncluded('/galleries/1?include=items', ['photos/1', 'videos/1']);

      await api.expectResources({
        '/galleries/1/items': ['photos/1', 'videos/1'],
        '/galleries/1/items?page[size]=1&page[number]=2': ['videos/1'],
        '/galleries?filter[items.title]=dawn': ['galleries/1'],
        '/galleries?filter[items][size]=2': ['galleries/1'],
      });

      await api.relate('DELETE', '/galleries/1/relationships/items', { data: [VIDEO] });
      await api.expectResources({ '/galleries/1/items': ['photos/1'] });

      await api.delete('/photos/1');
      await api.expectResources({ '/galleries/1/items': [], '/galleries/2/items': ['videos/1'] });
    },
  },
};
