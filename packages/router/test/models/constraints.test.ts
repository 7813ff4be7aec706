import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import {
  ArrayMaxSize,
  ArrayMinSize,
  IsInt,
  IsOptional,
  IsUUID,
  Max,
  MinLength,
  validate,
  ValidateIf,
  ValidateNested,
} from 'class-validator';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, idsOf, many, one, serve } from '../support/serve';

@Resource('tags')
class Tag {
  @IdAttribute({ type: 'integer' }) @IsInt() id;
}

@Resource('posts')
class Post {
  @IdAttribute({ type: 'integer' }) @IsInt() id;
  @Attribute({ type: 'string' }) @MinLength(2) title = 'Untitled';
  @ToMany(() => Tag) @ArrayMinSize(1) @ArrayMaxSize(2) tags = [];
}

@Resource('comments')
class Comment {
  @IdAttribute({ type: 'uuid' }) @IsUUID() id;
  @ToOne(() => Post) @IsOptional() @ValidateNested() post = null;
  @ToMany(() => Tag) flags = [];
  @ToMany(() => Tag) likes = [];

  @Attribute({ type: 'string' })
  @ValidateIf(({ flags }) => flags.length > 0)
  @MinLength(3)
  reason = '';

  @Attribute({ type: 'integer', needs: ['likes'] }) @Max(1) get likeCount() {
    return this.likes.length;
  }
}

const document = (type, id, attributes = {}, relationships = {}) => ({
  data: { type, id, attributes, relationships },
});

describeEachStore("class-validator's constraints", ({ createStore }) => {
  async function start() {
    const store = await createStore();
    const { client } = await serve({
      resources: [Tag, Post, Comment],
      store,
      classValidator: validate,
    });

    for (let count = 0; count < 3; count++) await client.post('/tags', document('tags', undefined));

    const post = document('posts', undefined, {}, { tags: many('tags', 1) });

    expect(faultsOf(await client.post('/posts', post))).toEqual([201]);

    return client;
  }

  it('pass over a generated id and a to-many that the write leaves alone', async () => {
    const client = await start();
    const retitle = async (title) =>
      faultsOf(await client.patch('/posts/1', document('posts', '1', { title })));

    expect(await retitle('New')).toEqual([200]);
    expect(await retitle('N')).toEqual([422, '/data/attributes/title']);

    const comment = document('comments', undefined, {}, { post: one('posts', 1) });

    expect(faultsOf(await client.post('/comments', comment))).toEqual([201]);
  });

  it('hold for a to-many by every route that writes it', async () => {
    const client = await start();
    const url = '/posts/1/relationships/tags';

    const responses = [
      await client.post('/posts', document('posts', undefined)),
      await client.patch('/posts/1', document('posts', '1', {}, { tags: many('tags') })),
      await client.patch(url, many('tags', 1, 2, 3)),
      await client.post(url, many('tags', 2, 3)),
      await client.delete(url, many('tags', 1)),
      await client.operations([{ op: 'add', href: url, ...many('tags', 2, 3) }]),
      await client.post(url, many('tags', 2)),
    ];

    expect(responses.map(({ status }) => status)).toEqual([422, 422, 422, 422, 422, 422, 204]);
    expect(idsOf(await client.get(url))).toEqual(['1', '2']);
  });

  it('see the relatives that a condition or a getter reads', async () => {
    const client = await start();
    const flagged = document('comments', undefined, { reason: 'Spam' }, { flags: many('tags', 1) });
    const { id } = (await client.post('/comments', flagged)).body.data;
    const explain = async (reason) =>
      faultsOf(await client.patch(`/comments/${id}`, document('comments', id, { reason })));

    expect(await explain('Rude')).toEqual([200]);
    expect(await explain('')).toEqual([422, '/data/attributes/reason']);

    const response = await client.post(`/comments/${id}/relationships/likes`, many('tags', 1, 2));

    expect(response.status).toBe(422);
  });
});
