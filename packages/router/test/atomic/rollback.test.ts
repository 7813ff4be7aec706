import { Controller } from '@resourcery/router';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, many, one } from '../support/serve';
import { Person, serveOffice, stateOf } from '../writes/support/office';
import { add, remove, resultsOf, update } from '../writes/support/requests';

const committed = [];

@Controller(Person)
class People {
  afterCommit(changes) {
    committed.push(changes.length);
  }
}

const SIZE = 1000;
const SEEDED = 200;

/** Five kinds of write in turn, each of which leaves a trace in rows that were there before. */
const BATCH = Array.from({ length: SIZE }, (_, position) => {
  const id = Math.floor(position / 5) + 1;

  return [
    add('people', { manager: one('people', id) }),
    update('people', { id, name: 'Changed', team: one('teams', 1) }),
    { op: 'add', href: '/skills/1/relationships/people', ...many('people', id) },
    { op: 'remove', href: '/skills/2/relationships/people', ...many('people', id) },
    remove('desks', id),
  ][position % 5];
});

const FAILURES = {
  'a malformed operation': [{ op: 'merge' }, 400, '/op'],
  'a missing resource': [remove('teams', 99), 404, ''],
  'a setter': [update('people', { id: 1, email: 'none' }), 422, '/data/attributes/email'],
  'a validator': [add('people', { age: -1 }), 422, '/data/attributes/age'],
  'a constraint': [add('teams', { name: 'Red' }), 409, '/data/attributes/name'],
};

describeEachStore('a batch of 1,000 operations', (backend) => {
  let api;
  let before;

  beforeAll(async () => {
    const ids = Array.from({ length: SEEDED }, (_, index) => index + 1);

    api = await serveOffice({ controllers: [People], store: await backend.createStore() });

    await api.client.operations([
      ...ids.flatMap((id) => [
        add('people', { id }),
        add('desks', { id, user: one('people', id) }),
      ]),
      add('teams', { id: 1, name: 'Red' }),
      add('skills', { id: 1 }),
      add('skills', { id: 2, people: many('people', ...ids) }),
    ]);

    before = await stateOf(api);
    committed.length = 0;

    expect(Object.keys(before)).toHaveLength(2 * SEEDED + 3);
  });

  it.each([
    [0, 'a constraint'],
    [1, 'a missing resource'],
    [2, 'a malformed operation'],
    [253, 'a validator'],
    [500, 'a setter'],
    [999, 'a constraint'],
  ])('leaves no trace when operation %i fails on %s', async (position, cause) => {
    const [operation, status, pointer] = FAILURES[cause];
    const response = await api.client.operations(BATCH.with(position, operation));

    expect(faultsOf(response)).toEqual([status, `/atomic:operations/${position}${pointer}`]);
    expect(await stateOf(api)).toEqual(before);
    expect(committed).toEqual([]);
  });

  it('leaves no trace, and tells only onError why, when a setter crashes', async () => {
    const { status, body, text } = await api.client.operations(
      BATCH.with(126, add('people', { email: 'crash' })),
    );

    expect([status, api.errors[0].id]).toEqual([500, body.errors[0].id]);
    expect(text).not.toContain(api.errors[0].error.message);
    expect(await stateOf(api)).toEqual(before);
  });

  it('is stored whole when nothing fails', async () => {
    expect(resultsOf(await api.client.operations(BATCH))).toHaveLength(SIZE);

    const state = await stateOf(api);

    expect(state[`people/${SEEDED}`]).toMatchObject({
      name: 'Changed',
      team: [1],
      desk: [],
      skills: [1],
    });
    expect(state['skills/1'].people).toHaveLength(SEEDED);
    expect(Object.keys(state).filter((key) => key.startsWith('people'))).toHaveLength(2 * SEEDED);
    expect(committed).toEqual([2 * SEEDED]);
  });
});
