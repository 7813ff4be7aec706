import { many, one } from '../support/serve';
import { contractOf } from './contract';
import { fullKeeper, serveShelter } from './shelter';

const ATOMIC = 'application/vnd.api+json; ext="https://jsonapi.org/ext/atomic"';

const dog = (members) => ({ data: { type: 'guard-dogs', ...members } });
const keeper = (attributes, id) => ({ data: { type: 'keepers', id, attributes } });
const atomic = (...operations) => ({ 'atomic:operations': operations });

let api, contract;

beforeAll(async () => {
  api = (await serveShelter()).router.openapi();
  contract = contractOf(api);
});

async function exchange(method, url, body, headers) {
  const { client } = await serveShelter();
  const own = url === '/operations' ? { 'content-type': ATOMIC } : headers;

  return client.request(method, url, body, own);
}

test.each([
  [200, 'GET', '/staff?include=animals.keeper&includeLimit[animals]=1'],
  [200, 'GET', '/staff/2?fields[keepers]='],
  [200, 'GET', '/animals?page[size]=1&page[number]=2'],
  [200, 'GET', '/notes?include=subject,mentions'],
  [200, 'GET', '/notes/1/author'],
  [201, 'POST', '/staff', { data: fullKeeper }],
  [201, 'POST', '/animals', dog({ relationships: { keeper: one('keepers', 2) } })],
  [201, 'POST', '/staff/2/animals?include=keeper', dog({ attributes: { loudness: 3 } })],
  [200, 'PATCH', '/staff/1', keeper({ shift: null, address: null, settings: null }, '1')],
  [200, 'PATCH', '/notes/1/subject', dog({ id: '2', attributes: { name: 'Max' } })],
  [201, 'PUT', '/notes/new', { data: { type: 'notes' } }],
  [200, 'PUT', '/notes/1', { data: { type: 'notes', id: '1' } }],
  [200, 'POST', '/staff/1/promote', { any: 'thing' }],
  [204, 'PATCH', '/notes/1/relationships/subject', { data: null }],
  [204, 'POST', '/staff/2/relationships/animals', many('guard-dogs', 2)],
  [204, 'DELETE', '/notes/1/relationships/mentions', many('keepers', 2)],
  [204, 'DELETE', '/animals/1'],
  [200, 'DELETE', '/notes?filter[id]=1'],
  [204, 'POST', '/operations', atomic({ op: 'remove', href: '/notes/1' })],
  [
    200,
    'POST',
    '/operations',
    atomic(
      { op: 'add', data: { ...fullKeeper, lid: 'k' } },
      {
        op: 'add',
        ...dog({ lid: 'd', relationships: { keeper: { data: { type: 'keepers', lid: 'k' } } } }),
      },
      { op: 'update', ...dog({ lid: 'd', attributes: { loudness: 9 } }) },
      {
        op: 'add',
        ref: { type: 'keepers', lid: 'k', relationship: 'animals' },
        ...many('animals', 1),
      },
      { op: 'remove', ref: { type: 'notes', id: '1' } },
    ),
  ],
  [400, 'GET', '/staff?page[size]=5000'],
  [404, 'GET', '/staff/9'],
  [409, 'DELETE', '/staff/1'],
  [412, 'DELETE', '/animals/1', undefined, { 'if-match': '"old"' }],
  [304, 'GET', '/staff/1', undefined, { 'if-none-match': '*' }],
])('%i to %s %s is as described', async (...[status, method, url, body, headers]) => {
  const response = await exchange(method, url, body, headers);

  expect(response.status).toBe(status);
  expect(contract.responseFaults(method, url, response)).toEqual([]);
  expect(body ? contract.requestFaults(method, url, body) : []).toEqual([]);
});

test.each([
  ['a missing attribute', 'POST', '/staff', keeper({})],
  ['null for a required one', 'POST', '/staff', keeper({ fullName: null })],
  ['a missing relationship', 'POST', '/animals', dog({})],
  ['a forbidden id', 'POST', '/staff', keeper({ fullName: 'Cy' }, '7')],
  ['a missing id', 'POST', '/notes', { data: { type: 'notes' } }],
  ['a value outside an enum', 'PATCH', '/staff/1', keeper({ shift: 'dawn' }, '1')],
  ['a read-only field', 'PATCH', '/staff/1', keeper({ hiredAt: '2020-01-01T00:00:00Z' }, '1')],
  ['an immutable field', 'PATCH', '/staff/1', keeper({ bornOn: '2000-01-01' }, '1')],
  ['a hidden field', 'PATCH', '/staff/1', keeper({ secretNote: 'x' }, '1')],
  ['a relative of the wrong type', 'PATCH', '/animals/1/relationships/keeper', one('notes', 1)],
  ['clearing a required to-one', 'PATCH', '/animals/1/relationships/keeper', { data: null }],
  [
    'an operation that is off',
    'POST',
    '/operations',
    atomic({ op: 'add', data: { type: 'rules' } }),
  ],
])('both the router and the description refuse %s', async (_, method, url, body) => {
  const response = await exchange(method, url, body);

  expect([403, 409, 422]).toContain(response.status);
  expect(contract.responseFaults(method, url, response)).toEqual([]);
  expect(contract.requestFaults(method, url, body)).not.toEqual([]);
});

const SAMPLES = {
  'date-time': '2024-04-08T08:00:05Z',
  date: '2024-04-08',
  uuid: '3b241101-e2bb-4255-8caf-4136c566a962',
  boolean: 'true',
  filter: '[{"name":"id","op":"in","val":["1","2"]}]',
  sort: '-id',
  'page[after]': '',
  'page[before]': '',
};

/** Query strings that use a parameter as its description says. */
function usesOf({ name, schema, description }) {
  if (name === 'include') {
    return description
      .split(': ')[1]
      .slice(0, -1)
      .split(', ')
      .map((path) => `include=${path}`);
  }

  if (name.startsWith('fields[')) return [`${name}=${schema.items.enum}`];

  const [, narrowing, path] = /^include(\w+)\[(.+)]$/.exec(name) ?? [];

  if (narrowing) {
    return [`include=${path}&${name}=${encodeURIComponent(SAMPLES[narrowing.toLowerCase()] ?? 1)}`];
  }

  const value = SAMPLES[name] ?? SAMPLES[schema.format ?? schema.type] ?? schema.enum?.[0] ?? '1';

  return [`${name}=${encodeURIComponent(value)}`];
}

test('each read takes each of its parameters, and answers as described', async () => {
  const { client } = await serveShelter();
  const faults = [];
  let count = 0;

  for (const [path, { get }] of Object.entries(api.paths)) {
    const parameters = (get?.parameters ?? [])
      .map(contract.resolve)
      .filter((parameter) => parameter.in === 'query');

    for (const search of parameters.flatMap(usesOf)) {
      const url = `${path.replace('{id}', path.startsWith('/guard-dogs') ? '2' : '1')}?${search}`;
      const response = await client.get(url);
      const found =
        response.status === 200 ? contract.responseFaults('GET', url, response) : [response.text];

      faults.push(...found.map((fault) => `${url}: ${fault}`));
      count++;
    }
  }

  expect(faults).toEqual([]);
  expect(count).toBeGreaterThan(200);
});
