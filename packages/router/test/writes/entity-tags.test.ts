import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import { Controller } from '@resourcery/router';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, many, one } from '../support/serve';
import { add, atOnce, codesOf, resource, serveWrites, tally, update } from './support/requests';

@Resource('pages')
class Page {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) title = 'Old';
  @Attribute({ type: 'datetime' }) due = null;
  @Attribute({ type: 'decimal' }) price = null;
  @Attribute({ type: 'json' }) layout = null;
  @Attribute({ type: 'string', writeOnly: true }) password = null;
  @ToOne(() => Page, { inverse: 'children' }) parent = null;
  @ToMany(() => Page, { inverse: 'parent' }) children = [];
}

@Resource('contracts')
class Contract {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) terms = null;
  @ToMany(() => Page) pages = [];
}

@Controller(Contract, { requireIfMatch: true, upsert: true })
class Contracts {}

const ifMatch = (tag) => ({ 'if-match': tag });

describeEachStore('a client that uses ETags', (backend) => {
  let api;
  let id, child, url;

  beforeAll(async () => {
    api = await serveWrites({
      resources: [Page, Contract],
      controllers: [Contracts],
      store: await backend.createStore(),
    });
  });

  beforeEach(async () => {
    id = await api.create('pages');
    child = await api.create('pages', { parent: one('pages', id) });
    url = `/pages/${id}`;
  });

  const tagOf = async (target) => (await api.client.get(target)).headers.etag;
  const rename = (title, tag) => api.patch('pages', id, { title }, ifMatch(tag));

  it('gets 304 until the body would differ, at every kind of URL', async () => {
    const targets = [
      `/pages?filter[parent]=${id}`,
      `${url}?include=children`,
      `${url}/children`,
      `${url}/relationships/children?include=children`,
      `/pages/${child}`,
    ];
    const tags = await Promise.all(targets.map(tagOf));
    const revisit = () =>
      atOnce(tags.length, (n) =>
        api.client.get(targets[n], { 'if-none-match': `"x", W/${tags[n]}` }),
      );

    expect(
      (await revisit()).map(({ status, headers, text }) => [status, headers.etag, text]),
    ).toEqual(tags.map((tag) => [304, tag, '']));

    await api.patch('pages', child, { title: 'New' });

    expect(tally(await revisit())).toEqual({ 200: 5 });
  });

  it.each([
    () => url,
    () => `${url}?fields[pages]=due`,
    () => `${url}?include=children.parent`,
    () => `${url}/relationships/parent`,
    () => `/pages/${child}/parent`,
  ])('writes once with the tag from a read (%#)', async (target) => {
    const tag = await tagOf(target());

    expect((await rename('First', tag)).status).toBe(200);
    expect(faultsOf(await rename('Second', tag))).toEqual([412, 'If-Match']);
    expect((await api.attributesOf('pages', id)).title).toBe('First');
  });

  it('goes on with the tag of each write, however the database spells the values', async () => {
    const fields = { due: '2024-04-08 10:00:05+02:00', price: '1.50', layout: { b: 1.0, a: [] } };
    const created = await api.post('pages', fields);
    const { id } = created.body.data;

    const changes = { price: 2, layout: { zz: 1, y: 2 } };
    const patched = await api.patch('pages', id, changes, ifMatch(created.headers.etag));
    const relinked = await api.client.patch(
      `/pages/${id}/relationships/parent`,
      one('pages', child),
      ifMatch(patched.headers.etag),
    );
    const deleted = await api.client.delete(
      `/pages/${id}`,
      undefined,
      ifMatch(relinked.headers.etag),
    );

    expect([patched.status, relinked.status, deleted.status]).toEqual([200, 204, 204]);
  });

  it('is refused a stale tag by every kind of write', async () => {
    const stale = ifMatch(await tagOf(url));

    await api.patch('pages', id, { parent: one('pages', child) });

    const responses = [
      await api.client.delete(url, undefined, stale),
      await api.client.delete(`/pages/${child}/parent`, undefined, stale),
      await api.client.patch(`${url}/relationships/parent`, { data: null }, stale),
      await api.client.delete(`${url}/relationships/children`, many('pages', child), stale),
      await api.client.post(`${url}/children`, { data: resource('pages') }, stale),
    ];

    expect(tally(responses)).toEqual({ 412: 5 });
    expect(await api.linked('pages', id, 'children')).toEqual([child]);
  });

  it('finds a tag stale when a to-many that it was shown has changed', async () => {
    const shown = [
      await tagOf(`${url}?include=children`),
      await tagOf(`${url}/relationships/children`),
    ];
    const plain = await tagOf(url);

    await api.create('pages', { parent: one('pages', id) });

    for (const tag of shown) expect((await rename('New', tag)).status).toBe(412);
    expect((await rename('New', plain)).status).toBe(200);
  });

  it("can send a list or *, but not a weak tag or another resource's", async () => {
    const tag = await tagOf(url);

    for (const wrong of [`W/${tag}`, await tagOf(`/pages/${await api.create('pages')}`), '""']) {
      expect((await rename('New', wrong)).status).toBe(412);
    }

    expect((await rename('New', `"other", ${tag}`)).status).toBe(200);
    expect((await rename('Newer', '*')).status).toBe(200);
  });

  it('learns nothing of a write-only value from a tag', async () => {
    const before = await tagOf(url);

    await api.patch('pages', id, { password: 'swordfish' });

    expect(await tagOf(url)).toBe(before);
  });

  it('is told that a tag means nothing for a collection', async () => {
    const response = await api.post('pages', {}, ifMatch(await tagOf('/pages')));

    expect(codesOf(response)).toEqual([400, 'invalid-header']);
  });

  it('must send a tag to change, but not to create, under requireIfMatch', async () => {
    const { headers } = await api.put('contracts', 900, {});

    const responses = [
      await api.patch('contracts', 900, { terms: 'New' }),
      await api.put('contracts', 900, {}),
      await api.client.post('/contracts/900/relationships/pages', many('pages', id)),
      await api.client.post('/contracts/900/pages', { data: resource('pages') }),
      await api.client.delete('/contracts/900'),
    ];

    expect(tally(responses)).toEqual({ 428: 5 });
    expect((await api.patch('contracts', 900, {}, ifMatch(headers.etag))).status).toBe(200);
  });

  it('carries a tag in the meta of an operation', async () => {
    const meta = { ifMatch: await tagOf(url) };
    const batch = [{ ...update('pages', { id, title: 'New' }), meta }];

    expect((await api.client.operations(batch)).status).toBe(200);

    const { status, body } = await api.client.operations([add('pages'), ...batch]);

    expect([status, body.errors[0].source]).toEqual([
      412,
      { pointer: '/atomic:operations/1/meta/ifMatch' },
    ]);
  });

  it('needs no new tag for what its own batch has created or changed', async () => {
    const { headers, body } = await api.post('contracts', {});
    const change = (terms) => update('contracts', { id: body.data.id, terms });
    const meta = { ifMatch: headers.etag };

    expect(faultsOf(await api.client.operations([change('A')]))).toEqual([
      428,
      '/atomic:operations/0',
    ]);

    const response = await api.client.operations([
      { ...change('A'), meta },
      { ...change('B'), meta },
      change('C'),
      add('contracts', { lid: 'new' }),
      update('contracts', { lid: 'new', terms: 'D' }),
    ]);

    expect(response.status).toBe(200);
  });

  it('is the one of twenty with the same tag whose change is stored', async () => {
    await api.warmUp('pages');

    const tag = await tagOf(url);
    const responses = await atOnce(20, (n) => rename(`Title ${n}`, tag));

    expect(tally(responses)).toEqual({ 200: 1, 412: 19 });
    expect((await api.attributesOf('pages', id)).title).toBe(
      `Title ${responses.findIndex(({ status }) => status === 200)}`,
    );
  });

  it('is the one of twenty with the same tag that replaces a to-many', async () => {
    const target = `${url}/relationships/children`;
    const pages = await atOnce(20, () => api.create('pages'));
    const headers = ifMatch(await tagOf(target));

    const responses = await atOnce(20, (n) =>
      api.client.patch(target, many('pages', pages[n]), headers),
    );

    expect(tally(responses)).toEqual({ 204: 1, 412: 19 });
  });
});
