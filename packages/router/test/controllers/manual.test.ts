import { testClient } from '@resourcery/testing';

import { one } from '../support/serve';
import { runExample } from './doc-examples';
import { post } from './support';

test("the manual's first controller does what it says", async () => {
  const log = jest.spyOn(console, 'log').mockImplementation();
  const router = await runExample('controllers.md', 'Controllers').start();
  const [ann, bob] = [1, 2].map((id) => testClient(router, { user: { id } }));
  const byAnn = post(7, { title: 'News' }, { author: one('users', 1) });

  await ann.post('/users', { data: { type: 'users' } });

  expect((await bob.put('/posts/7', byAnn)).status).toBe(403);
  expect((await ann.put('/posts/7', byAnn)).status).toBe(201);
  expect((await bob.get('/posts/7')).status).toBe(200);
  expect((await bob.patch('/posts/7', post(7, { title: 'Mine' }))).status).toBe(403);
  expect((await ann.delete('/posts/7')).status).toBe(405);
  expect(log.mock.calls).toEqual([['create: News']]);

  log.mockRestore();
  await router.close();
});

describe("the manual's own tests", () => {
  runExample('testing.md', 'A router without a port');
  runExample('testing.md', 'Swapping a service');
});
