import {
  Attribute,
  IdAttribute,
  JsonApiError,
  NotFoundError,
  Resource,
  Schema,
  ToOne,
} from '@resourcery/core';

import { blog, Post, User } from '../support/blog';
import { faults, refusal } from '../support/outcomes';

const { serializer, deserializer } = new Schema(Post);

test('a cycle ends, and its instances point at each other', () => {
  const post = deserializer.read(
    serializer.serialize(blog().post, { include: ['author', 'comments'] }),
  );

  expect(post).toBeInstanceOf(Post);
  expect(post.author).toBeInstanceOf(User);
  expect(post.id).toBe(1);
  expect(post.author?.posts[0]).toBe(post);
  expect(post.comments[1]?.post).toBe(post);
  expect(post.comments[1]?.author).toBe(post.author);
});

test('a relative that the document does not hold stays an identifier', () => {
  expect(deserializer.read(serializer.serialize(blog().post)).author).toStrictEqual({
    type: 'users',
    id: '1',
  });
});

test('null and an empty list are read as they are', () => {
  expect(deserializer.read({ data: null })).toBeNull();
  expect(deserializer.read({ data: [] })).toEqual([]);
});

test('what the class does not know is ignored, and what is absent keeps its default', () => {
  const post = deserializer.read({
    data: {
      type: 'posts',
      id: '1',
      attributes: { extra: 1 },
      relationships: { comments: { links: { related: '/x' } } },
    },
    included: [{ type: 'adverts', id: '1' }],
  });

  expect(post).toStrictEqual(Object.assign(new Post(), { id: 1 }));
});

test('linkage as primary data is filled in from included', () => {
  const identifier = { type: 'posts', id: '1' };
  const document = {
    data: [identifier],
    included: [{ ...identifier, attributes: { title: 'Hello' } }],
  };

  expect(deserializer.read(document)).toMatchObject([{ title: 'Hello' }]);
});

test('an instance shows what the document says, whether its accessors convert or decorate', () => {
  class Item {
    cents = 0;
    text = '';

    @IdAttribute() id!: number;
    @Attribute({ backing: 'cents' }) get price(): number {
      return this.cents / 100;
    }
    set price(price: number) {
      this.cents = price * 100;
    }
    @Attribute({ backing: 'text' }) get label(): string {
      return this.text;
    }
    set label(label: string) {
      this.text = `[${label}]`;
    }
  }

  const item = new Schema(Item).deserializer.read({
    data: { type: 'Item', id: '1', attributes: { price: 2, label: '[a]' } },
  });

  expect(item).toMatchObject({ cents: 200, price: 2, label: '[a]' });
});

test('an error document is thrown, as the class of its status', async () => {
  const errors = [
    { status: '404', title: 'Gone', code: 'gone' },
    { status: '429', detail: 'Slow down' },
  ];

  expect(() => deserializer.read({ errors })).toThrow(NotFoundError);
  expect(() => deserializer.read({ errors: [{ title: 'No status' }] })).toThrow(JsonApiError);
  expect(await refusal(() => deserializer.read({ errors }))).toEqual(errors);
});

const post = { type: 'posts', id: '1' };

test.each([
  ['text', '400 '],
  [{ meta: {} }, '400 '],
  [{ data: { type: 'posts' } }, '400 /data'],
  [{ data: [{ ...post, attributes: [] }] }, '400 /data/0/attributes'],
  [
    { data: { ...post, relationships: { author: { data: { id: '1' } } } } },
    '400 /data/relationships/author/data',
  ],
  [{ data: [post, { type: 'users', id: '1' }] }, '409 /data/1/type'],
  [{ data: { ...post, id: 'one' } }, '422 /data/id'],
  [
    { data: post, included: [{ type: 'users', id: '1', attributes: { name: 5 } }] },
    '422 /included/0/attributes/name',
  ],
])('%j is refused with its pointer', async (document, fault) => {
  expect(await faults(() => deserializer.read(document))).toEqual([fault]);
});

test('a chain of 100,000 resources does not overflow the stack', () => {
  @Resource('links')
  class Link {
    @IdAttribute() id!: number;
    @ToOne(() => Link) next: Link | null = null;
  }

  const [data, ...included] = Array.from({ length: 100_000 }, (_, index) => ({
    type: 'links',
    id: String(index),
    relationships: {
      next: { data: index < 99_999 ? { type: 'links', id: String(index + 1) } : null },
    },
  }));

  let link = new Schema(Link).deserializer.read({ data: data!, included });
  let length = 1;

  for (; link.next instanceof Link; link = link.next) length++;

  expect([length, link.id, link.next]).toEqual([100_000, 99_999, null]);
});
