import {
  Attribute,
  defineResource,
  IdAttribute,
  Resource,
  Schema,
  type IdOptions,
} from '@resourcery/core';

import { make } from '../support/blog';
import { faults, refusal } from '../support/outcomes';

@Resource('articles')
class Article {
  @IdAttribute() id!: number;
  @Attribute({ required: true }) title!: string;
  @Attribute({ nullable: false }) status: string = 'draft';
  @Attribute({ immutable: true }) slug?: string;
  @Attribute({ readOnly: true }) createdAt: Date = new Date('2024-04-08T08:00:05Z');
  @Attribute({ type: 'decimal', readOnly: true }) price = '1.50';
  @Attribute({ writeOnly: true, immutable: true }) token?: string;
  @Attribute({ hidden: true }) score: number = 0;
}

const { deserializer } = new Schema(Article);
const create = (attributes: object) => deserializer.create({ type: 'articles', attributes });
const existing = () => make(Article, { id: 1, title: 'Old', slug: 'old', token: 'secret' });
const update = (attributes: object) =>
  deserializer.update(existing(), { type: 'articles', id: '1', attributes });

describe('create', () => {
  test('sets what is given, immutable and write-only fields too, and keeps the defaults', async () => {
    const attributes = { title: 'New', slug: 'new', token: 't' };

    expect(await create(attributes)).toStrictEqual(make(Article, attributes));
  });

  test('reports every problem at once', async () => {
    expect(await refusal(create({ status: null, slug: 5, colour: 'red', score: 1 }))).toMatchObject(
      [
        { status: '422', code: 'invalid-value', source: { pointer: '/data/attributes/status' } },
        { status: '422', code: 'invalid-value', source: { pointer: '/data/attributes/slug' } },
        { status: '422', code: 'unknown-field', source: { pointer: '/data/attributes/colour' } },
        { status: '422', code: 'unknown-field', source: { pointer: '/data/attributes/score' } },
        { status: '422', code: 'required', source: { pointer: '/data/attributes/title' } },
      ],
    );
  });

  test('refuses a read-only field, unless it is null', async () => {
    expect(await faults(create({ title: 'x', price: '0' }))).toEqual([
      '403 /data/attributes/price',
    ]);
    expect((await create({ title: 'x', price: null })).price).toBe('1.50');
  });

  test('ignores @-members, and members that the specification does not define', async () => {
    const article = await deserializer.create({
      type: 'articles',
      extra: 1,
      attributes: { title: 'x', '@context': 1 },
    });

    expect(article).toStrictEqual(make(Article, { title: 'x' }));
  });

  test.each([
    [null, '400 /data'],
    [{ attributes: {} }, '400 /data'],
    [{ type: 'articles', attributes: [] }, '400 /data/attributes'],
    [{ type: 'articles', attributes: { title: 'x', id: 1 } }, '400 /data/attributes/id'],
    [{ type: 'posts' }, '409 /data/type'],
  ])('refuses %j', async (resource, fault) => {
    expect(await faults(deserializer.create(resource))).toEqual([fault]);
  });
});

describe("a client's id", () => {
  function createWith(options: IdOptions, id: unknown) {
    class Thing {
      id: unknown;
    }
    defineResource(Thing, { id: options });

    return new Schema(Thing).deserializer.create({ type: 'Thing', id });
  }

  test.each<[IdOptions, unknown, unknown]>([
    [{ type: 'string', client: 'allowed' }, 'a b/c', 'a b/c'],
    [{ type: 'string', client: 'allowed' }, undefined, undefined],
    [{ type: 'integer', client: 'required' }, '7', 7],
    [{ type: 'integer', client: 'required' }, 7, 7],
    [{ type: 'bigint', client: 'allowed' }, '9007199254740993', 9007199254740993n],
  ])('under %j can be %j', async (options, id, held) => {
    expect((await createWith(options, id)).id).toBe(held);
  });

  test.each<[IdOptions, unknown, number]>([
    [{ type: 'string' }, 'a', 403],
    [{ type: 'string', client: 'required' }, undefined, 422],
    [{ type: 'string', client: 'allowed' }, '', 422],
    [{ type: 'integer', client: 'allowed' }, '007', 422],
    [{ type: 'uuid', client: 'allowed' }, 'abc', 422],
  ])('under %j cannot be %j', async (options, id, status) => {
    expect(await faults(createWith(options, id))).toEqual([`${status} /data/id`]);
  });
});

describe('update', () => {
  test('changes only what is given, in the instance itself', async () => {
    const article = existing();

    expect(
      await deserializer.update(article, {
        type: 'articles',
        id: 1,
        attributes: { status: 'live' },
      }),
    ).toBe(article);
    expect(article).toEqual({ ...existing(), status: 'live' });
  });

  test('accepts the current value of a locked field, however it is spelled', async () => {
    const echoed = { slug: 'old', createdAt: '2024-04-08T10:00:05+02:00', price: 1.5 };

    expect(await update({ title: 'New', ...echoed })).toEqual({ ...existing(), title: 'New' });
  });

  test.each([
    ['slug', 'new', 403],
    ['createdAt', '2025-01-01T00:00:00Z', 403],
    ['createdAt', 'soon', 403],
    ['token', 'secret', 403],
    ['title', null, 422],
  ])('cannot set %s to %j', async (name, value, status) => {
    expect(await faults(update({ [name]: value }))).toEqual([`${status} /data/attributes/${name}`]);
  });

  test('takes the id as the name of the resource, even where the id is read-only', async () => {
    class Seat {
      @IdAttribute() get id(): string {
        return '12A';
      }
      @Attribute() taken: boolean = false;
    }

    const book = (id?: string) =>
      new Schema(Seat).deserializer.update(new Seat(), {
        type: 'Seat',
        id,
        attributes: { taken: true },
      });

    expect((await book('12A')).taken).toBe(true);
    expect(await faults(book('12B'))).toEqual(['409 /data/id']);
    expect(await faults(book())).toEqual(['400 /data']);
  });
});
