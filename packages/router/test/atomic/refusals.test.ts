import { Controller } from '@resourcery/router';

import { faultsOf, many, one } from '../support/serve';
import { Desk, serveOffice, stateOf } from '../writes/support/office';
import { add, codesOf, remove, update } from '../writes/support/requests';

const ATOMIC = { 'content-type': 'application/vnd.api+json; ext="https://jsonapi.org/ext/atomic"' };
const ref = { type: 'people', id: '1' };

@Controller(Desk, { operations: ['list', 'read'], actions: ['dust'] })
class Desks {
  dust() {}
}

describe('an atomic request that is refused', () => {
  let api;
  let before;

  beforeAll(async () => {
    api = await serveOffice({ controllers: [Desks], limits: { operations: 5 } });
    await api.create('people');
    before = await stateOf(api);
  });

  afterEach(async () => expect(await stateOf(api)).toEqual(before));

  it.each([
    [null, 400, ''],
    [{}, 400, ''],
    [{ op: 'ADD', data: {} }, 400, '/op'],
    [{ op: 'add' }, 400, ''],
    [{ op: 'add', data: [] }, 400, '/data'],
    [{ op: 'add', data: {} }, 400, '/data'],
    [{ ...add('people'), meta: 1 }, 400, '/meta'],
    [{ ...add('people'), ref }, 400, '/op'],
    [add('people', { lid: 'first' }), 400, '/data/lid'],
    [add('people', { lid: 5 }), 400, '/data/lid'],
    [add('nothings'), 404, '/data/type'],
    [add('desks'), 403, '/op'],
    [{ ...add('people'), href: '/teams' }, 409, '/data/type'],
    [add('people', { age: -1 }), 422, '/data/attributes/age'],
    [add('people', { friends: many('people', 1, 99) }), 404, '/data/relationships/friends/data/1'],
    [
      add('people', { team: { data: { type: 'teams', lid: 'first' } } }),
      400,
      '/data/relationships/team/data/lid',
    ],
    [update('people'), 400, '/data'],
    [update('people', { id: 99 }), 404, ''],
    [update('people', { lid: 'later' }), 400, '/data/lid'],
    [{ ...update('people', { id: 2 }), ref }, 409, '/data/id'],
    [{ ...update('people', { lid: 'first' }), ref }, 409, '/data/lid'],
    [{ ...update('teams', { id: 1 }), ref }, 409, '/data/type'],
    [{ ...remove('people', 1), meta: { ifMatch: 1 } }, 400, '/meta/ifMatch'],
    [{ op: 'remove', data: ref }, 400, ''],
    [{ op: 'remove', ref, href: '/people/1' }, 400, ''],
    [{ op: 'remove', ref: 'people/1' }, 400, '/ref'],
    [{ op: 'remove', ref: { type: 'people' } }, 400, '/ref'],
    [{ op: 'remove', ref: { ...ref, lid: 'first' } }, 400, '/ref'],
    [{ op: 'remove', ref: { type: 'people', lid: 'none' } }, 400, '/ref/lid'],
    [{ op: 'remove', ref: { ...ref, relationship: 'friends' } }, 400, ''],
    [{ op: 'remove', ref: { ...ref, relationship: null }, data: [] }, 400, '/ref/relationship'],
    [{ op: 'remove', ref: { ...ref, relationship: 'name' }, data: [] }, 404, '/ref/relationship'],
    [{ op: 'remove', ref: { ...ref, relationship: 'team' }, data: null }, 400, '/op'],
    [{ op: 'add', ref: { ...ref, relationship: 'friends' }, ...one('people', 1) }, 400, '/data'],
    [
      { op: 'add', ref: { ...ref, relationship: 'friends' }, ...many('people', 99) },
      404,
      '/data/0',
    ],
    [{ op: 'remove', href: 1 }, 400, '/href'],
    [{ op: 'remove', href: '/people' }, 400, '/href'],
    [{ op: 'remove', href: '/people/1?x=1' }, 400, '/href'],
    [{ op: 'add', href: '/operations', data: {} }, 404, '/href'],
    [{ op: 'add', href: '/desks/1/dust', data: {} }, 404, '/href'],
  ])('names the operation %j', async (operation, status, pointer) => {
    const batch = [add('people', { lid: 'first' }), operation, add('people', { lid: 'later' })];

    expect(faultsOf(await api.client.operations(batch))).toEqual([
      status,
      `/atomic:operations/1${pointer}`,
    ]);
  });

  it.each([
    [{}, ''],
    [{ 'atomic:operations': [] }, '/atomic:operations'],
    [{ 'atomic:operations': add('people') }, '/atomic:operations'],
    ...['data', 'included', 'atomic:results'].map((name) => [
      { 'atomic:operations': [add('people')], [name]: [] },
      `/${name}`,
    ]),
    [{ 'atomic:operations': [add('people')], errors: [] }, ''],
  ])('names the fault of the document %j', async (document, pointer) => {
    expect(faultsOf(await api.client.post('/operations', document, ATOMIC))).toEqual([
      400,
      pointer,
    ]);
  });

  it('names the limit on operations', async () => {
    const { status, body } = await api.client.operations(Array(6).fill(add('people')));

    expect([status, body.errors[0].meta]).toEqual([400, { limit: 'operations' }]);
  });

  it('says where a tag belongs', async () => {
    const document = { 'atomic:operations': [remove('people', 1)] };
    const response = await api.client.post('/operations', document, {
      ...ATOMIC,
      'if-match': '"a"',
    });

    expect(codesOf(response)).toEqual([400, 'invalid-header']);
    expect(response.body.errors[0].detail).toContain('meta.ifMatch');
  });

  it('has another method than POST', async () => {
    const { status, headers } = await api.client.get('/operations');

    expect([status, headers.allow]).toEqual([405, 'POST, OPTIONS']);
  });
});

it('refuses a batch whose results outgrow limits.response, and stores none of it', async () => {
  const api = await serveOffice({ limits: { response: 10_000 } });
  const { status, body } = await api.client.operations(Array(20).fill(add('people')));

  expect([status, body.errors[0].meta]).toEqual([400, { limit: 'response' }]);
  expect(await api.exists('people', 1)).toBe(false);
});

describe('an href', () => {
  async function statusOf(options, href) {
    const { client } = await serveOffice({ prefix: '/api', ...options });

    return (await client.operations([{ ...add('people'), href }], '/api/operations')).status;
  }

  it.each([
    'https://example.com/v1/api/people',
    'https://EXAMPLE.com/v1/api/people/',
    '//example.com/v1/api/people',
    '/v1/api/people',
    '/api/people',
    '/people',
    'people',
    './people',
  ])('can be spelled %s', async (href) => {
    expect(await statusOf({ baseUrl: 'https://example.com/v1' }, href)).toBe(200);
  });

  it('cannot name another host than that of baseUrl', async () => {
    const href = 'https://example.org/api/people';

    expect(await statusOf({ baseUrl: 'https://example.com' }, href)).toBe(404);
    expect(await statusOf({}, href)).toBe(200);
  });
});
