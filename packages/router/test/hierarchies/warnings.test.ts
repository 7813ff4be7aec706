import { memoryStore } from '@resourcery/store';
import { testClient } from '@resourcery/testing';

import { runExample } from '../controllers/doc-examples';
import { serveShelter } from './shelter';

const warningsOf = async (animals, dogs) =>
  (await serveShelter({ createStore: memoryStore }, { controllers: { animals, dogs } })).warnings;

const strict = { operations: ['list', 'read'], requireIfMatch: true };
const hooks = { beforeUpdate() {}, delete() {} };

test("a subclass's controller that drops its parent's options and hooks is warned of", async () => {
  expect(await warningsOf([strict, { ...hooks, scope: () => true }], [{}])).toEqual([
    {
      code: 'subclass-drops-options',
      message: expect.stringMatching(/of Dog .* operations and requireIfMatch from that of Animal/),
    },
    {
      code: 'subclass-drops-hooks',
      message: expect.stringMatching(/of Dog lacks delete, beforeUpdate, which that of Animal has/),
    },
  ]);
});

test.each([
  ['has no controller', undefined],
  ['repeats them', [strict, hooks]],
  [
    'departs from them on purpose',
    [
      { operations: ['create'], requireIfMatch: false },
      { beforeUpdate() {}, delete: undefined },
    ],
  ],
])('a subclass that %s is not', async (_, dogs) => {
  expect(await warningsOf([strict, hooks], dogs)).toEqual([]);
});

test("the manual's recipe keeps the parent's options and hooks", async () => {
  const warn = jest.spyOn(console, 'warn');
  const router = await runExample('controllers.md', 'Subclasses').start();
  const client = testClient(router);
  const invoice = { type: 'invoices', id: '1' };

  await client.post('/invoices', { data: { type: 'invoices' } });

  expect((await client.post('/invoices/1/send')).status).toBe(200);
  expect((await client.patch('/invoices/1', { data: invoice })).status).toBe(409);
  expect((await client.delete('/invoices/1')).status).toBe(405);
  expect(warn).not.toHaveBeenCalled();

  warn.mockRestore();
  await router.close();
});
