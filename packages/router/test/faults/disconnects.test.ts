import { once } from 'node:events';
import { connect } from 'node:net';

import { describeEachStore } from '../../../testing/test/support/databases';
import { add, until } from '../support/processes';
import { headOf, listenWithGate, newPost } from './support';

describeEachStore('a client that goes away', (backend) => {
  let api;

  // With one connection, the next request could not be answered if that had leaked.
  beforeAll(async () => {
    api = await listenWithGate({ store: await backend.createStore({ pool: { size: 1 } }) });
  });

  async function open(text) {
    const socket = connect(api.port, '127.0.0.1').on('error', () => {});
    const arrived = once(api.server, 'request');

    api.requests.length = 0;
    socket.write(text);

    return { socket, request: (await arrived)[0] };
  }

  // What has arrived is a whole document, so only the framing says that more was to come.
  const body = JSON.stringify(newPost('Cut'));

  test.each([
    ['a declared size', 'destroy', headOf('/posts', body.length + 1) + body],
    ['a declared size', 'resetAndDestroy', headOf('/posts', body.length + 1) + body],
    ['chunks', 'end', `${headOf('/posts', undefined)}${body.length.toString(16)}\r\n${body}\r\n`],
  ])('in the middle of a body with %s (%s) writes nothing', async (_name, leave, text) => {
    (await open(text)).socket[leave]();
    await until(() => api.requests.length > 0);

    expect(api.requests).toMatchObject([{ route: '/posts', status: 400, queries: 0 }]);
    expect(await api.count('/posts?filter[title]=Cut')).toBe(0);
    expect(api.errors).toEqual([]);
  });

  test('in the middle of a transaction has its batch carried out whole', async () => {
    const batch = JSON.stringify({
      'atomic:operations': ['Start', 'Held', 'End'].map((title) => add('posts', { title })),
    });

    const { socket, request } = await open(headOf('/operations', batch.length) + batch);

    await api.held;
    socket.resetAndDestroy();
    await until(() => request.socket.destroyed);

    api.release();
    await until(() => api.requests.length > 0);

    expect(await api.count('/posts?filter[title][in]=Start,Held,End')).toBe(3);
    expect((await api.post('/posts', newPost('Next'))).status).toBe(201);
    expect(api.errors).toEqual([]);
  });
});
