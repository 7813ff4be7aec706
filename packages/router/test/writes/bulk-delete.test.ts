import { Attribute, ConflictError, IdAttribute, Resource, ToOne } from '@resourcery/core';
import { Controller } from '@resourcery/router';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, one } from '../support/serve';
import { atOnce, codesOf, serveWrites } from './support/requests';

@Resource('lists')
class List {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) owner;
  @Attribute({ type: 'boolean' }) isPinned = false;
  @ToOne(() => List, { onDelete: 'cascade' }) parent = null;
}

@Resource('notes')
class Note {
  @IdAttribute({ type: 'integer' }) id;
  @ToOne(() => List, { onDelete: 'cascade' }) within = null;
  @ToOne(() => List, { onDelete: 'nullify' }) about = null;
  @ToOne(() => List, { onDelete: 'restrict' }) guards = null;
}

const heard = [];

@Controller(List, { bulkDelete: true })
class Lists {
  beforeDelete({ resource }) {
    if (resource.isPinned) throw new ConflictError({ code: 'pinned' });

    heard.push(`before ${resource.id}`);
  }

  afterDelete({ resource }) {
    heard.push(`after ${resource.id}`);
  }
}

describeEachStore('a client that deletes by filter', (backend) => {
  let api;
  let owner, first, second, url;

  beforeAll(async () => {
    api = await serveWrites({
      resources: [List, Note],
      controllers: [Lists],
      limits: { resources: 3 },
      store: await backend.createStore(),
    });
  });

  beforeEach(async () => {
    owner = crypto.randomUUID();
    url = `/lists?filter[owner]=${owner}`;
    first = await api.create('lists', { owner });
    second = await api.create('lists', { owner });
    heard.length = 0;
  });

  const remaining = async () => (await api.client.get(`${url}&page[size]=1`)).body.meta.count;

  it('deletes what matches, with the hooks of each, and is told how many', async () => {
    const other = await api.create('lists', { owner: 'someone else' });
    const { status, body } = await api.client.delete(url);

    expect([status, body.meta]).toEqual([200, { count: 2 }]);
    expect(heard).toEqual([first, second].flatMap((id) => [`before ${id}`, `after ${id}`]));
    expect([await remaining(), await api.exists('lists', other)]).toEqual([0, true]);
    expect((await api.client.delete(url)).body.meta).toEqual({ count: 0 });
  });

  it('cascades and nullifies, also from one match to another', async () => {
    const inside = await api.create('notes', { within: one('lists', first) });
    const beside = await api.create('notes', { about: one('lists', second) });

    await api.patch('lists', second, { parent: one('lists', first) });

    expect((await api.client.delete(url)).body.meta).toEqual({ count: 2 });
    expect(await api.exists('notes', inside)).toBe(false);
    expect(await api.linked('notes', beside, 'about')).toBeNull();
  });

  it('deletes resources that cascade to each other', async () => {
    await api.patch('lists', second, { parent: one('lists', first) });
    await api.patch('lists', first, { parent: one('lists', second) });

    expect((await api.client.delete(url)).status).toBe(200);
    expect(await remaining()).toBe(0);
  });

  it('deletes nothing if the last match is restricted', async () => {
    await api.create('notes', { guards: one('lists', second) });

    expect(codesOf(await api.client.delete(url))).toEqual([409, 'reference']);
    expect(await remaining()).toBe(2);
  });

  it('deletes nothing if a hook refuses the last match', async () => {
    await api.patch('lists', second, { isPinned: true });

    expect(codesOf(await api.client.delete(url))).toEqual([409, 'pinned']);
    expect(await remaining()).toBe(2);
  });

  it('deletes nothing past the limit', async () => {
    await atOnce(2, () => api.create('lists', { owner }));

    expect(codesOf(await api.client.delete(url))).toEqual([400, 'limit-exceeded']);
    expect(await remaining()).toBe(4);
  });

  it.each([
    ['', 'filter'],
    ['?filter=[]', 'filter'],
    ['?filter[colour]=red', 'filter[colour]'],
    ['?filter[isPinned]=false&page[size]=1', 'page[size]'],
  ])('deletes nothing with the query %j', async (query, parameter) => {
    expect(faultsOf(await api.client.delete(`/lists${query}`))).toEqual([400, parameter]);
    expect(await remaining()).toBe(2);
  });

  it('needs the option', async () => {
    expect((await api.client.delete('/notes?filter[id]=1')).status).toBe(405);
  });
});
