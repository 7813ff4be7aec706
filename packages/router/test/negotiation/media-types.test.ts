import { faultsOf } from '../support/serve';
import { serveOffice } from '../writes/support/office';
import { add } from '../writes/support/requests';

const JSON_API = 'application/vnd.api+json';
const ATOMIC = 'https://jsonapi.org/ext/atomic';
const CURSOR = 'https://jsonapi.org/profiles/ethanresnick/cursor-pagination/';

let api;

beforeAll(async () => {
  api = await serveOffice();
});

describe('a client that sends Accept', () => {
  it.each([
    undefined,
    '',
    '*/*',
    'application/*',
    'application/json',
    'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
    'Application/VND.API+JSON',
    `${JSON_API};q=0.1, text/html`,
    `${JSON_API}; charset=utf-8, ${JSON_API}`,
    `${JSON_API}; ext="https://example.com/other", ${JSON_API}; ext="${ATOMIC}"`,
    `${JSON_API}; profile="https://example.com/a,b;c https://example.com/d"`,
    'application/json;q=0, */*',
  ])('is answered for %j', async (accept) => {
    const { status, headers } = await api.client.get('/people', { accept });

    expect([status, headers['content-type'], headers.vary]).toEqual([200, JSON_API, 'Accept']);
  });

  it.each([
    'text/html',
    '*/*;q=0',
    'application/*;q=0, */*',
    `${JSON_API};q=0, */*`,
    `${JSON_API}; charset=utf-8`,
    `${JSON_API}; charset=utf-8, */*`,
    `${JSON_API}; ext="${ATOMIC} https://example.com/other"`,
  ])('gets 406, and writes nothing, for %j', async (accept) => {
    expect(faultsOf(await api.post('desks', {}, { accept }))).toEqual([406, 'Accept']);
    expect(await api.exists('desks', 1)).toBe(false);
  });

  it.each([
    [`${JSON_API}; profile="${CURSOR}"`, true],
    [`${JSON_API}, ${JSON_API}; profile="${CURSOR}"`, true],
    [`${JSON_API};q=0.5, ${JSON_API}; profile="${CURSOR}";q=0.6`, true],
    [`${JSON_API}, ${JSON_API}; profile="${CURSOR}";q=0.5`, false],
  ])('has a profile weighed in %j', async (accept, isApplied) => {
    const { headers } = await api.client.get('/people', { accept });

    expect(headers['content-type']).toBe(isApplied ? `${JSON_API}; profile="${CURSOR}"` : JSON_API);
  });
});

describe('a client that sends Content-Type', () => {
  const post = (type) => api.post('people', {}, { 'content-type': type });
  const batch = (type) =>
    api.client.post(
      '/operations',
      { 'atomic:operations': [add('people')] },
      { 'content-type': type },
    );

  it.each([
    'APPLICATION/vnd.api+json',
    `${JSON_API};`,
    `${JSON_API}; profile="https://example.com/unknown"`,
    `${JSON_API}; ext="${ATOMIC}"`,
    'application/json',
    'application/json; charset=UTF-8',
  ])('can write with %j', async (type) => {
    expect((await post(type)).status).toBe(201);
  });

  it.each([
    undefined,
    'text/plain',
    'application/x-www-form-urlencoded',
    `${JSON_API}; charset=utf-8`,
    `${JSON_API}; q=1`,
    `${JSON_API}; ext="https://example.com/other"`,
  ])('gets 415 for %j', async (type) => {
    expect(faultsOf(await post(type))).toEqual([415, 'Content-Type']);
  });

  it('names the extension, or plain JSON, to send operations', async () => {
    expect((await batch(`${JSON_API};ext=${ATOMIC}`)).status).toBe(200);
    expect((await batch('application/json')).status).toBe(200);
    expect((await batch(JSON_API)).status).toBe(415);
  });

  it('is not held to it without a body, or on the DELETE of a resource', async () => {
    const headers = { 'content-type': 'text/plain' };
    const url = `/people/${await api.create('people')}`;

    expect((await api.client.get(url, headers)).status).toBe(200);
    expect((await api.client.delete(url, '{not json', headers)).status).toBe(204);
  });
});
