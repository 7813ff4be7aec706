import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { Controller, createRouter } from '@resourcery/router';
import { testClient } from '@resourcery/testing';

const JSON_API = 'application/vnd.api+json';

@Resource('notes')
class Note {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) text;
}

@Controller(Note, { upsert: true })
class NoteController {
  scope() {
    return true;
  }
}

const note = (id, text) => ({ data: { type: 'notes', id, attributes: { text } } });

/** A stand-in for a router, which always gives the same response. */
const answering = (text, type = JSON_API) => ({
  fetch: async () => new Response(text, { headers: { 'content-type': type } }),
});

describe('with a router', () => {
  const authenticate = jest.fn(
    ({ headers }) => headers.authorization && { id: headers.authorization },
  );
  let router;

  beforeEach(async () => {
    authenticate.mockClear();

    router = await createRouter({
      resources: [Note],
      controllers: [NoteController],
      authenticate,
      meta: (_, { user }) => ({ caller: user.id }),
    });
  });

  afterEach(() => router.close());

  test('every method gives the status, headers, text and document', async () => {
    const client = testClient(router, { user: { id: 'ann' } });
    const created = await client.post('/notes', note(undefined, 'Grüße'));

    expect(created).toMatchObject({
      status: 201,
      headers: { location: '/notes/1' },
      body: note('1', 'Grüße'),
    });
    expect(JSON.parse(created.text)).toEqual(created.body);

    expect((await client.patch('/notes/1', note('1', 'Two'))).body).toMatchObject(note('1', 'Two'));
    expect((await client.put('/notes/1', note('1', 'Three'))).status).toBe(200);
    expect((await client.get('/notes/1')).body).toMatchObject(note('1', 'Three'));
    expect(await client.request('HEAD', '/notes/1')).toMatchObject({ status: 200, text: '' });
    expect(await client.delete('/notes/1')).toMatchObject({ status: 204, text: '' });
    expect((await client.get('/notes/1')).body.errors).toMatchObject([{ status: '404' }]);
  });

  test('atomic operations are sent with their media type', async () => {
    const { body } = await testClient(router)
      .as({ id: 'ann' })
      .operations([{ op: 'add', ...note(undefined, 'One') }]);

    expect(body['atomic:results']).toMatchObject([note('1', 'One')]);
  });

  test('a chosen caller skips authenticate, and leaves the first client as it was', async () => {
    const nobody = testClient(router);

    expect((await nobody.as({ id: 'ann' }).get('/notes')).body.meta.caller).toBe('ann');
    expect(authenticate).not.toHaveBeenCalled();
    expect((await nobody.get('/notes')).status).toBe(401);
  });

  test("the client's headers go with each request, which may replace or drop them", async () => {
    const client = testClient(router, { headers: { Authorization: 'ann' } });

    expect((await client.get('/notes')).body.meta.caller).toBe('ann');
    expect((await client.get('/notes', { authorization: 'bob' })).body.meta.caller).toBe('bob');
    expect((await client.get('/notes', { authorization: undefined })).status).toBe(401);
  });

  test('atomic operations take headers of their own', async () => {
    const operations = [{ op: 'add', ...note(undefined, 'One') }];
    const { body } = await testClient(router).operations(operations, undefined, {
      authorization: 'bob',
    });

    expect(body.meta.caller).toBe('bob');
  });

  test('an ArrayBuffer is sent as its bytes', async () => {
    const { buffer } = new TextEncoder().encode(JSON.stringify(note(undefined, 'One')));
    const { body } = await testClient(router, { user: { id: 'ann' } }).post('/notes', buffer);

    expect(body).toMatchObject(note('1', 'One'));
  });

  test('text and bytes are sent as they are', async () => {
    const client = testClient(router, { user: { id: 'ann' } });

    expect((await client.post('/notes', '{"data":')).status).toBe(400);
    expect(
      (await client.post('/notes', Buffer.from(JSON.stringify(note(undefined, 'One'))))).status,
    ).toBe(201);
  });
});

test.each([
  ['{"data":{"type":"notes"}}', '/data'],
  ['{"data":null,"errors":[]}', 'errors'],
  ['{"atomic:results":[{"data":{"type":"notes","id":1}}]}', '/atomic:results/0/data/id'],
  ['{"data":', 'not JSON'],
])('the response %s fails the test, which is told where', async (text, place) => {
  const sent = testClient(answering(text)).get('/notes');

  await expect(sent).rejects.toThrow('The response to GET /notes is not');
  await expect(sent).rejects.toThrow(place);
});

test('a response of another type is not held to JSON:API', async () => {
  const json = await testClient(answering('{"openapi":"3.1.0"}', 'application/json')).get('/');
  const page = await testClient(answering('<p>Docs</p>', 'text/html')).get('/');

  expect(json.body).toEqual({ openapi: '3.1.0' });
  expect([page.text, page.body]).toEqual(['<p>Docs</p>', {}]);
});
