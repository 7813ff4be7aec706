import {
  Attribute,
  IdAttribute,
  Resource,
  Schema,
  ToMany,
  ToOne,
  unchecked,
} from '@resourcery/core';

import { blog, make, Post, User, Website } from '../support/blog';
import { keys, refusal } from '../support/outcomes';
import { serialize } from '../support/serialize';

const posts = new Schema(Post);
const users = new Schema(User);

describe('primary data', () => {
  test('an instance has a string id, its attributes and all its linkage', () => {
    expect(serialize(posts, blog().post)).toStrictEqual({
      data: {
        type: 'posts',
        id: '1',
        attributes: { title: 'Hello' },
        relationships: {
          author: { data: { type: 'users', id: '1' } },
          editor: { data: null },
          comments: {
            data: [
              { type: 'comments', id: '1' },
              { type: 'comments', id: '2' },
            ],
          },
        },
      },
    });
  });

  test('null, an empty list and a list keep their shape and order', () => {
    const { ada, bob } = blog();

    expect(serialize(users, null)).toEqual({ data: null });
    expect(serialize(users, [])).toEqual({ data: [] });
    expect(serialize(users, [bob, ada, bob]).data.map(({ id }) => id)).toEqual(['2', '1']);
  });

  test('write-only and hidden attributes are never sent', () => {
    expect(serialize(users, blog().ada).data.attributes).toEqual({ name: 'Ada' });
  });

  test('members that are undefined are left out, and 0 is an id', () => {
    expect(serialize(posts, { id: 0 } as Post)).toStrictEqual({ data: { type: 'posts', id: '0' } });
  });

  test('an instance without an id is refused by name', () => {
    expect(() => posts.serializer.serialize(new Post())).toThrow('Post.id has no value');
    expect(() => posts.serializer.stringify(undefined as never)).toThrow('Only an object');
  });

  test('a method is called for its value, and a document shares nothing with the model', () => {
    class Settings {
      @IdAttribute() id: number = 1;
      @Attribute({ type: 'json' }) values = { list: [1] };
      @Attribute() count(): number {
        return this.values.list.length;
      }
    }

    const settings = new Settings();
    const { data } = serialize(new Schema(Settings), settings);
    settings.values.list.push(2);

    expect(data.attributes).toEqual({ values: { list: [1] }, count: 1 });
  });
});

describe('relatives', () => {
  @Resource('pins')
  class Pin {
    @IdAttribute() id: number = 1;
    @ToOne() one: unknown;
    @ToMany() many: unknown;
  }

  const pins = new Schema(Pin);

  test('may be instances, { type, id } or [type, id], with no target declared', () => {
    const many = new Set([blog().website, { type: 'tags', id: 2 }, ['tags', 3n]]);
    const document = serialize(pins, make(Pin, { one: ['tags', '1'], many }), {
      include: [unchecked('many')],
    });

    expect(document.data.relationships).toEqual({
      one: { data: { type: 'tags', id: '1' } },
      many: {
        data: [
          { type: 'websites', id: '1' },
          { type: 'tags', id: '2' },
          { type: 'tags', id: '3' },
        ],
      },
    });

    expect(keys(document.included)).toEqual(['websites/1']);
  });

  test('may be plain rows of the one declared class', () => {
    const user = make(User, { id: 1, website: { id: 4, url: 'x' } as Website });

    expect(serialize(users, user, { include: ['website'] }).included).toEqual([
      { type: 'websites', id: '4', attributes: { url: 'x' } },
    ]);
  });

  test.each([
    [{ one: 7 }, 'Pin.one holds'],
    [{ many: [null] }, 'Pin.many holds'],
    [{ many: 'x' }, 'Pin.many is a to-many'],
  ])('cannot be %j', (values, message) => {
    const options = { include: [unchecked('one'), unchecked('many')] };

    expect(() => pins.serializer.serialize(make(Pin, values), options)).toThrow(message);
    expect(() => pins.serializer.stringify(make(Pin, values))).toThrow(message);
  });
});

describe('sparse fieldsets', () => {
  test('narrow each type that they name, and no other', () => {
    const { data, included } = serialize(posts, blog().post, {
      include: ['author.website'],
      fields: { posts: ['author'], users: [] },
    });

    expect(data).toEqual({
      type: 'posts',
      id: '1',
      relationships: { author: { data: { type: 'users', id: '1' } } },
    });
    expect(included).toEqual([
      { type: 'users', id: '1' },
      { type: 'websites', id: '1', attributes: { url: 'https://ada.example' } },
    ]);
  });

  test.each(['nope', 'password', 'notes'])('cannot ask for %s', async (name) => {
    const call = () =>
      users.serializer.serialize(blog().ada, { fields: { users: [unchecked(name)] } });

    expect(await refusal(call)).toMatchObject([
      { status: '400', source: { parameter: 'fields[users]' } },
    ]);
  });
});

test('the smaller pieces agree with the document', () => {
  const { post } = blog();
  const { data } = serialize(posts, post);

  expect(posts.serializer.resource(post)).toEqual(data);
  expect(posts.serializer.identifier(post)).toEqual({ type: 'posts', id: '1' });
  expect(posts.serializer.attributes(make(Post, { title: 'No id yet' }))).toEqual({
    title: 'No id yet',
  });
  expect(posts.serializer.relationship(post, 'comments')).toEqual(data.relationships?.comments);
  expect(() => posts.serializer.relationship(post, unchecked('title'))).toThrow(
    'no relationship "title"',
  );
});
