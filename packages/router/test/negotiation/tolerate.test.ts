import { Attribute, IdAttribute, Resource, ToMany } from '@resourcery/core';

import { idsOf, many } from '../support/serve';
import { serveWrites } from '../writes/support/requests';

@Resource('notes')
class Note {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) text = 'Old';
  @Attribute({ type: 'integer', readOnly: true }) views = 0;
  @ToMany(() => Note, { readOnly: true }) sources = [];
}

@Resource('labels')
class Label {
  @IdAttribute({ type: 'string', client: 'allowed' }) id;
}

const WITH_CHARSET = 'application/vnd.api+json; charset=utf-8';
const SAVED = { text: 'New', views: 0 };

const attributesIn = ({ body }) => body.data.attributes;

/** For each tolerance: a request, its status without it, and what comes of it with it. */
const CASES = [
  [
    'charset',
    (api) => api.post('notes', { text: 'New' }, { 'content-type': WITH_CHARSET }),
    415,
    attributesIn,
    SAVED,
  ],
  [
    'charset',
    (api) => api.client.get('/notes', { accept: WITH_CHARSET }),
    406,
    idsOf,
    ['1', '2', '3'],
  ],
  [
    'unknown-fields',
    (api) => api.post('notes', { text: 'New', links: {} }),
    422,
    attributesIn,
    SAVED,
  ],
  [
    'unknown-fields',
    (api) => api.patch('notes', 1, { text: 'New', other: many('notes') }),
    422,
    attributesIn,
    SAVED,
  ],
  ['read-only', (api) => api.post('notes', { text: 'New', views: 9 }), 403, attributesIn, SAVED],
  [
    'read-only',
    (api) => api.patch('notes', 1, { text: 'New', views: 9, sources: many('notes', 2) }),
    403,
    attributesIn,
    SAVED,
  ],
  ['client-ids', (api) => api.post('notes', { id: 'mine' }), 403, ({ body }) => body.data.id, '4'],
  [
    'unknown-parameters',
    (api) => api.client.get('/notes?cachebust=1'),
    400,
    idsOf,
    ['1', '2', '3'],
  ],
  ['offset-limit', (api) => api.client.get('/notes?offset=1&limit=1'), 400, idsOf, ['2']],
];

const ALL = [...new Set(CASES.map(([tolerance]) => tolerance))];

async function serveNotes(tolerate) {
  const api = await serveWrites({ resources: [Note, Label], tolerate });

  for (let count = 0; count < 3; count++) await api.create('notes');

  return api;
}

describe.each(CASES)('tolerating %s (%#)', (tolerance, send, status, outcomeOf, outcome) => {
  it('is off by default', async () => {
    expect((await send(await serveNotes())).status).toBe(status);
  });

  it('lets the request through', async () => {
    expect(outcomeOf(await send(await serveNotes([tolerance])))).toEqual(outcome);
  });
});

describe('a router that tolerates everything', () => {
  it('still refuses what no tolerance covers', async () => {
    const api = await serveNotes(ALL);
    const type = { 'content-type': 'application/vnd.api+json; version=1' };

    expect((await api.post('notes', {}, type)).status).toBe(415);
    expect((await api.post('notes', { text: 5 })).status).toBe(422);
    expect((await api.client.get('/notes?sort=colour')).status).toBe(400);
    expect(
      (await api.client.patch('/notes/1/relationships/sources', many('notes', 2))).status,
    ).toBe(403);
  });

  it('keeps a client id where the model allows one', async () => {
    expect(await (await serveNotes(ALL)).create('labels', { id: 'mine' })).toBe('mine');
  });
});

it('stops a router at start-up for an unknown tolerance', async () => {
  await expect(serveNotes(['everything'])).rejects.toThrow('tolerate has no value "everything"');
});
