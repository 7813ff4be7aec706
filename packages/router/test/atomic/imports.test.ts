import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import { Controller } from '@resourcery/router';

import { describeEachStore } from '../../../testing/test/support/databases';
import { Post, serveBlog } from '../support/blog';
import { faultsOf, idsOf, many, one, serve } from '../support/serve';

const add = (type, attributes, relationships) => ({
  op: 'add',
  data: { type, attributes, relationships },
});

const posts = (count) =>
  Array.from({ length: count }, (_, n) =>
    add(
      'posts',
      { title: `Post ${n}` },
      { author: one('users', (n % 2) + 1), tags: many('tags', 'news') },
    ),
  );

/** Any hook makes the router take the operations one at a time. */
@Controller(Post)
class Watched {
  afterCreate() {}
}

describeEachStore('a batch of plain creates', (backend) => {
  const start = async (options) => serveBlog({ store: await backend.createStore(), ...options });

  it('gives the results and the rows that the same creates give one at a time', async () => {
    const outcomes = [];

    for (const controllers of [[], [Watched]]) {
      const { client } = await start({ controllers });
      const response = await client.operations([...posts(300), add('users', { name: 'Cy' })]);

      outcomes.push([
        response.text,
        (await client.get('/posts?include=author,tags&page[size]=1000')).text,
      ]);
      expect(response.body['atomic:results'][299].data).toMatchObject({
        id: '304',
        attributes: { title: 'Post 299' },
      });
    }

    expect(outcomes[0]).toEqual(outcomes[1]);
  });

  it.each([
    ['a taken value', add('users', { name: 'Ann' }), 409, '/data/attributes/name'],
    ['a wrong value', add('posts', { title: 1 }), 422, '/data/attributes/title'],
    [
      'a missing relative',
      add('comments', {}, { post: one('posts', 999) }),
      404,
      '/data/relationships/post/data',
    ],
    [
      'a malformed resource',
      { op: 'add', data: { type: 'posts', attributes: [] } },
      400,
      '/data/attributes',
    ],
  ])('names the operation with %s, and stores none', async (_, operation, status, pointer) => {
    const { client } = await start();
    const response = await client.operations([...posts(270), operation, ...posts(5)]);

    expect(faultsOf(response)).toEqual([status, `/atomic:operations/270${pointer}`]);
    expect(idsOf(await client.get('/posts'))).toEqual(['1', '2', '3', '4']);
  });

  it('may link to an id that an earlier operation chose', async () => {
    const { client } = await start();
    const tag = { op: 'add', data: { type: 'tags', id: 'fresh' } };

    await client.operations([
      tag,
      add('posts', { title: 'Tagged' }, { tags: many('tags', 'fresh') }),
    ]);

    expect(idsOf(await client.get('/tags/fresh/posts'))).toEqual(['5']);
  });
});

@Resource('queues')
class Queue {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id;
  @ToMany(() => Ticket, { inverse: 'queue' }) tickets = [];
}

@Resource('tickets')
class Ticket {
  @IdAttribute({ type: 'integer' }) id;
  @ToOne(() => Queue, { inverse: 'tickets' }) queue = null;

  @Attribute({ type: 'integer', needs: ['queue.tickets'] }) get waiting() {
    return this.queue.tickets.length;
  }
}

describeEachStore('each result of a batch of creates', (backend) => {
  const resultsOf = async (...batches) => {
    const store = await backend.createStore();
    const { client } = await serve({ resources: [Queue, Ticket], store });
    let response;

    for (const operations of batches) response = await client.operations(operations);

    return response.body['atomic:results'].map(({ data }) => data);
  };

  it('computes its attributes before the later operations have run', async () => {
    const ticket = add('tickets', {}, { queue: one('queues', 1) });
    const results = await resultsOf([add('queues')], [ticket, ticket, ticket]);

    expect(results.map(({ attributes }) => attributes.waiting)).toEqual([1, 2, 3]);
  });

  it('has an id that counts on from one that an earlier operation chose', async () => {
    const chosen = { op: 'add', data: { type: 'queues', id: '7' } };
    const results = await resultsOf([add('queues'), chosen, add('queues')]);

    expect(results.map(({ id }) => id)).toEqual(['1', '7', '8']);
  });
});
