import { IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, idsOf, many, one } from '../support/serve';
import { add, atOnce, codesOf, resultsOf, serveWrites, tally } from './support/requests';

@Resource('integers')
class WithInteger {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id;
}

@Resource('bigints')
class WithBigint {
  @IdAttribute({ type: 'bigint', client: 'allowed' }) id;
}

@Resource('uuids')
class WithUuid {
  @IdAttribute({ type: 'uuid', client: 'allowed' }) id;
}

@Resource('strings')
class WithString {
  @IdAttribute({ type: 'string', client: 'required' }) id;
}

@Resource('notes')
class Note {
  @IdAttribute({ type: 'integer' }) id;
  @ToOne(() => WithUuid) subject = null;
  @ToMany(() => WithUuid) mentions = [];
}

const UUID = 'acb2ebd6-ed30-4877-80ce-52a14d77d470';

describeEachStore('a client that chooses ids', (backend) => {
  let api;

  beforeAll(async () => {
    const resources = [WithInteger, WithBigint, WithUuid, WithString, Note];

    api = await serveWrites({ resources, store: await backend.createStore() });
  });

  it.each([
    ['integers', '7'],
    ['integers', '0'],
    ['integers', '-3'],
    ['bigints', '7'],
    ['bigints', '9007199254740993'],
    ['uuids', UUID],
    ...['7', 'a b/c?d#e%', 'Zoë 😀', "'; drop table strings; --", 'relationships', '__proto__'].map(
      (id) => ['strings', id],
    ),
  ])('finds %s/%s at its Location, and cannot create it twice', async (type, id) => {
    const created = await api.post(type, { id });

    expect([created.status, created.body.data.id]).toEqual([201, id]);
    expect(created.body.data.links.self).toBe(created.headers.location);
    expect((await api.client.get(created.headers.location)).body.data.id).toBe(id);
    expect(faultsOf(await api.post(type, { id }))).toEqual([409, '/data/id']);
  });

  it('gets separate resources for text that differs in case, accents or padding', async () => {
    const ids = ['cafe', 'CAFE', 'café', 'cafe '];

    for (const id of ids) expect((await api.post('strings', { id })).status).toBe(201);
    for (const id of ids) {
      expect((await api.client.get(`/strings/${encodeURIComponent(id)}`)).body.data.id).toBe(id);
    }
  });

  it('gets one resource for a UUID in either case', async () => {
    const id = 'BB3AD581-806F-4237-B748-F2EA0261845C';

    expect(await api.create('uuids', { id })).toBe(id.toLowerCase());
    expect(codesOf(await api.post('uuids', { id: id.toLowerCase() }))).toEqual([409, 'duplicate']);
  });

  it('can send an integer id as a number', async () => {
    const response = await api.client.post('/integers', { data: { type: 'integers', id: 55 } });

    expect(response.body.data.id).toBe('55');
  });

  it.each(['integers', 'bigints'])('never collides with the %s generated later', async (type) => {
    const next = BigInt(await api.create(type)) + 1n;

    await api.create(type, { id: next });

    const batch = [add(type), add(type, { id: next + 2n }), add(type)];
    const ids = resultsOf(await api.client.operations(batch)).map(({ id }) => id);

    expect(new Set([String(next), ...ids, await api.create(type)]).size).toBe(5);
  });

  it.each([
    ['integers', 'seven'],
    ['integers', '1.5'],
    ['integers', '9007199254740993'],
    ['bigints', '9223372036854775808'],
    ['uuids', 'not-a-uuid'],
    ['strings', ''],
    ['strings', '..'],
    ['strings', 'a\u0000b'],
    ['strings', undefined],
  ])('cannot create %s with the id %j', async (type, id) => {
    expect(faultsOf(await api.post(type, { id }))).toEqual([422, '/data/id']);
  });

  it('is refused where the server chooses', async () => {
    expect(codesOf(await api.post('notes', { id: 1 }))).toEqual([403, 'client-id']);
  });

  it('gets 404, and writes nothing, for a malformed UUID in linkage', async () => {
    const response = await api.post('notes', {
      subject: one('uuids', 'nonsense'),
      mentions: many('uuids', await api.create('uuids'), '123'),
    });

    expect(faultsOf(response)).toEqual([
      404,
      '/data/relationships/subject/data',
      '/data/relationships/mentions/data/1',
    ]);
    expect(idsOf(await api.client.get('/notes'))).toEqual([]);
  });

  it('is the only one of twenty to get the same id', async () => {
    await api.warmUp('strings');

    const responses = await atOnce(20, () => api.post('strings', { id: 'wanted' }));

    expect(tally(responses)).toEqual({ 201: 1, 409: 19 });
  });
});
