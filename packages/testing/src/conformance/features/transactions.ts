import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

import { Attribute, ConflictError, IdAttribute, Resource, ToMany } from '@resourcery/core';
import { Controller, type Context } from '@resourcery/router';

import { assertSame, assertStatus, type Api } from '../api';
import type { TestResponse } from '../../client/test-response';
import { addition, many } from '../documents';
import type { Feature } from '../feature';

@Resource('ledgers')
class Ledger {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'integer' }) balance!: number | null;
  @ToMany(() => Auditor) auditors!: Auditor[];
}

@Resource('auditors')
class Auditor {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string' }) name!: string | null;
}

/** Callbacks to run between a write and its commit, keyed by a header of the request. */
const beforeCommitCallbacks = new Map<string | undefined, () => Promise<void>>();

@Controller(Ledger)
class LedgerController {
  async afterUpdate(_: unknown, { request }: Context): Promise<void> {
    await beforeCommitCallbacks.get(request.headers['x-interlude'])?.();
  }
}

function setBalance(api: Api, balance: number, headers = {}): Promise<TestResponse> {
  const data = { type: 'ledgers', id: '1', attributes: { balance } };

  return api.client.patch('/ledgers/1', { data }, headers);
}

/** Makes a request while a change of the first balance to 99 is written, but not committed. */
async function duringWrite(
  api: Api,
  outcome: 'commit' | 'rollback',
  request: () => Promise<TestResponse>,
): Promise<TestResponse | undefined> {
  const key = randomUUID();
  let response: Promise<TestResponse> | undefined;

  beforeCommitCallbacks.set(key, async () => {
    // A store may block the request until the writer commits, so the writer waits only for a short
    // time.
    await Promise.race([(response = request()), sleep(200)]);

    if (outcome === 'rollback') throw new ConflictError('The write is called off.');
  });

  const write = await setBalance(api, 99, { 'x-interlude': key }).finally(() =>
    beforeCommitCallbacks.delete(key),
  );

  assertStatus(write, outcome === 'commit' ? 200 : 409, 'The first write');

  return response;
}

export const TRANSACTIONS: Feature = {
  name: 'transactions',
  classes: [Ledger, Auditor],
  controllers: [LedgerController],

  seed: (api) =>
    api.operations([
      addition('auditors'),
      addition('auditors'),
      addition('ledgers', {
        attributes: { balance: 10 },
        relationships: { auditors: many('auditors', 1) },
      }),
      addition('ledgers', { attributes: { balance: 20 } }),
    ]),

  cases: {
    async 'a failure undoes every kind of write before it'(api) {
      const before = await api.list('/ledgers?include=auditors');
      const ref = { type: 'ledgers', id: '1', relationship: 'auditors' };

      await api.operations(
        [
          addition('ledgers'),
          { op: 'update', data: { type: 'ledgers', id: '1', attributes: { balance: 0 } } },
          { op: 'add', ref, ...many('auditors', 2) },
          { op: 'remove', ref, ...many('auditors', 1) },
          { op: 'remove', ref: { type: 'ledgers', id: '2' } },
          { op: 'remove', ref: { type: 'ledgers', id: '404' } },
        ],
        404,
      );

      assertSame(await api.list('/ledgers?include=auditors'), before, 'Reading afterwards');

      await api.expectLinkage('/ledgers?include=auditors', 'auditors', [[1], []]);
    },

    async 'nobody sees a write that is not committed'(api) {
      const read = await duringWrite(api, 'rollback', () =>
        api.client.get('/ledgers?filter[balance]=10'),
      );

      assertSame(read?.body.meta?.count, 1, 'Counting during the write');

      await api.expectIds({ '/ledgers?filter[balance]=10': [1] });
    },

    async 'a rollback leaves a concurrent write in place'(api) {
      const data = { type: 'auditors', attributes: { name: 'ann' } };

      await duringWrite(api, 'rollback', () => api.client.post('/auditors', { data }));
      await api.expectIds({
        '/auditors?filter[name]=ann': [3],
        '/ledgers?filter[balance]=10': [1],
      });
    },

    async 'a locked row is read only once its writer has finished'(api) {
      const { etag } = (await api.client.get('/ledgers/1')).headers;
      const late = await duringWrite(api, 'commit', () => setBalance(api, 5, { 'if-match': etag }));

      assertSame(late?.status, 412, 'A write with the earlier tag');

      await api.expectIds({ '/ledgers?filter[balance]=99': [1] });
    },
  },
};
