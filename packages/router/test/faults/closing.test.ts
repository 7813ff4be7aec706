import { once } from 'node:events';
import { connect } from 'node:net';

import { sqlStore } from '@resourcery/sql';

import { describeEachDatabase, runSql } from '../../../testing/test/support/databases';
import { Comment, Post, Tag, User } from '../support/blog';
import { until } from '../support/processes';
import { serve } from '../support/serve';
import { expectUnavailable, headOf, listenWithGate, newPost } from './support';

describeEachDatabase('closing a router', (database) => {
  test('lets a write that is under way commit, and refuses what comes later', async () => {
    const url = await database.createUrl();
    const api = await listenWithGate({ store: sqlStore({ url, createTables: true }) });
    const writing = api.post('/posts', newPost('Held'));
    let isClosed = false;

    await api.held;

    const closing = api.router.close().then(() => (isClosed = true));

    expectUnavailable(await api.get('/posts'), 'closing');
    expectUnavailable(await api.post('/posts', newPost('Late')), 'closing');
    expect(isClosed).toBe(false);

    api.release();

    expect((await writing).status).toBe(201);

    await closing;
    await api.router.close();

    expectUnavailable(await api.get('/posts'), 'closing');
    expect(await runSql(url, 'select title from posts where id > 4')).toEqual([{ title: 'Held' }]);
    expect(api.errors).toEqual([]);
  });
});

describe('closing a router', () => {
  test('does not wait for a slow upload, which is then refused', async () => {
    const api = await listenWithGate({});
    const body = JSON.stringify(newPost('Slow'));
    const socket = connect(api.port, '127.0.0.1');

    socket.write(headOf('/posts', body.length) + body.slice(0, 10));
    await once(api.server, 'request');
    await api.router.close();

    socket.write(body.slice(10));
    await until(() => api.requests.length > 0);
    socket.destroy();

    expect(api.requests).toMatchObject([{ status: 503, queries: 0 }]);
  });

  test('stops calling authenticate, whose own resources may be gone', async () => {
    const authenticate = jest.fn(() => ({ id: 1 }));
    const { router, client } = await serve({ resources: [User, Post, Comment, Tag], authenticate });

    await router.close();

    expectUnavailable(await client.get('/posts'), 'closing');
    expect(authenticate).not.toHaveBeenCalled();
  });
});
