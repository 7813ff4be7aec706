import { memoryStore } from '@resourcery/store';
import fc from 'fast-check';

import { damaged, pick } from './inputs';
import { fuzz, serveSamples } from './support';

const JSON_API = 'application/vnd.api+json';
const PROFILE = 'https://jsonapi.org/profiles/ethanresnick/cursor-pagination';
const PIECES = [...';,="\\ \t*/\u0001\u00ff', 'q=', ';q=NaN', ';__proto__=x', ';charset=', '""'];

const mediaType = pick([
  JSON_API,
  `${JSON_API}; ext="https://jsonapi.org/ext/atomic"; profile="${PROFILE} other"`,
  `${JSON_API}; profile="${PROFILE}/"; q=0.5, text/html, */*;q=0.1`,
  'application/json; charset=utf-8',
  'application/json; charset="constructor"',
  'application/*',
]);

const mediaTypes = fc.oneof(mediaType, damaged(mediaType, PIECES), damaged(mediaType, PIECES));

describe('no header is a server error', () => {
  const body = { data: { type: 'samples', id: '2' } };
  let api;

  beforeAll(async () => (api = await serveSamples({ createStore: () => memoryStore() })));

  test('Accept, of which nothing but a known profile is sent back', async () => {
    const statuses = await fuzz(
      api,
      mediaTypes,
      async (accept) => {
        const response = await api.client.get('/samples', { accept });

        expect(response.headers['content-type']).toMatch(
          /^application\/vnd\.api\+json(?:; profile="https?:\/\/jsonapi\.org\/[a-z/-]+")?$/,
        );

        return response;
      },
      500,
    );

    expect(statuses.sort()).toEqual([200, 406]);
  });

  test('Content-Type', async () => {
    const send = (type) => api.client.patch('/samples/2', body, { 'content-type': type });

    expect((await fuzz(api, mediaTypes, send, 500)).sort()).toEqual([200, 415]);
  });

  test('If-Match and If-None-Match', async () => {
    const { etag } = (await api.client.get('/samples/2')).headers;
    const tags = pick([etag, `W/${etag}`, '*', `"a", ${etag}`]);
    const inputs = fc.tuple(
      pick(['GET', 'PATCH']),
      pick(['if-match', 'if-none-match']),
      fc.oneof(tags, damaged(tags, PIECES)),
    );

    const statuses = await fuzz(api, inputs, ([method, name, value]) =>
      api.client.request(method, '/samples/2', method === 'GET' ? undefined : body, {
        [name]: value,
      }),
    );

    expect(statuses).toEqual(expect.arrayContaining([200, 304, 412]));
  });
});
