import { Controller } from '@resourcery/router';
import { memoryStore, StoreError } from '@resourcery/store';

import { serveOffice, Team } from './support/office';
import { codesOf } from './support/requests';

/** Serves from a memory store whose next commits of a write fail, one for each of `failures`. */
async function serveFailing(...failures) {
  const committed = [];

  @Controller(Team, { upsert: true })
  class Teams {
    afterCommit(changes) {
      committed.push(...changes);
    }
  }

  function failing(session) {
    const failure = failures.shift();
    if (!failure) return session;

    return Object.assign(session, {
      async commit() {
        await session.rollback();
        throw new StoreError(failure, 'The commit failed.');
      },
    });
  }

  async function open(schemas) {
    const connection = await memoryStore().open(schemas);

    async function begin(options) {
      const session = await connection.begin(options);

      return options.writes ? failing(session) : session;
    }

    return { ...connection, begin };
  }

  return { ...(await serveOffice({ controllers: [Teams], store: { open } })), committed };
}

describe('a write that fails only at commit', () => {
  it.each([
    ['retry', 409, 'write-conflict'],
    ['unavailable', 503, 'unavailable'],
  ])('is told to retry after the failure "%s"', async (failure, status, code) => {
    const api = await serveFailing(failure);
    const response = await api.post('teams', { id: 1 });

    expect([...codesOf(response), response.headers['retry-after']]).toEqual([status, code, '1']);
    expect([await api.exists('teams', 1), api.committed]).toEqual([false, []]);
  });

  it.each(['duplicate', 'retry'])(
    'is run again after "%s", if it is a PUT of a new id',
    async (failure) => {
      const api = await serveFailing(failure);

      expect((await api.put('teams', 1, {})).status).toBe(201);
      expect(api.committed).toHaveLength(1);
    },
  );

  it('is not run again for ever', async () => {
    const api = await serveFailing(...Array(50).fill('retry'));

    expect(codesOf(await api.put('teams', 1, {}))).toEqual([409, 'write-conflict']);
  });
});
