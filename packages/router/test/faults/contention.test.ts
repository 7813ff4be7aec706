import { sqlStore } from '@resourcery/sql';

import { describeDatabase } from '../../../testing/test/support/databases';
import { times } from '../support/processes';
import { expectUnavailable, holdLock, listenWithGate, newPost } from './support';

for (const name of ['postgres', 'mariadb'] as const) {
  describeDatabase(name, 'an exhausted pool', (database) => {
    test('answers 503 after its wait, and serves again once a connection is free', async () => {
      const store = await database.createStore({ pool: { size: 1, wait: 1000 } });
      const api = await listenWithGate({ store });
      const holding = api.post('/posts', newPost('Held'));

      await api.held;

      const refused = await Promise.all([
        ...times(10, () => api.get('/posts')),
        ...times(10, () => api.post('/posts', newPost('Refused'))),
      ]);

      for (const response of refused) expectUnavailable(response);

      api.release();

      expect((await holding).status).toBe(201);
      expect(await api.count('/posts')).toBe(5);
    });

    test('queues more requests than it has connections', async () => {
      const store = await database.createStore({ pool: { size: 2, wait: 50_000 } });
      const api = await listenWithGate({ store });

      const responses = await Promise.all(
        times(40, () => api.post('/posts?include=author,tags', newPost('Queued'))),
      );

      expect(responses.map(({ status }) => status)).toEqual(Array(40).fill(201));
    });
  });
}

describeDatabase('sqlite', 'a file that another program is writing', (database) => {
  async function busy(wait) {
    const url = await database.createUrl();
    const store = sqlStore({ url, createTables: true, pool: { wait } });
    const api = await listenWithGate({ store });

    return { api, release: await holdLock(url, "update posts set title = 'Uncommitted'") };
  }

  test('has a write wait for it, while reads go on', async () => {
    const { api, release } = await busy(50_000);
    const writing = api.post('/posts', newPost('Patient'));

    for (let read = 0; read < 5; read++) {
      expect((await api.get('/posts/1')).body.data.attributes.title).toBe('First');
    }

    release();

    expect((await writing).status).toBe(201);
  });

  test('has a write refused once the wait is over, and takes the next', async () => {
    const { api, release } = await busy(50);

    expectUnavailable(await api.post('/posts', newPost('Refused')).finally(release));
    expect((await api.post('/posts', newPost('Next'))).status).toBe(201);
    expect(await api.count('/posts')).toBe(5);
  });
});
