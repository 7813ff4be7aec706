import { ConflictError } from '@resourcery/core';
import { Controller } from '@resourcery/router';

import {
  describeDatabase,
  describeEachStore,
  testUnless,
} from '../../../testing/test/support/databases';
import { idsOf, many, one } from '../support/serve';
import { Person, serveOffice } from './support/office';
import { add, atOnce, codesOf, resource, tally, update } from './support/requests';

/** By a person's name, what a write of that person waits for once it has reached the store. */
const waits = new Map();

@Controller(Person)
class People {
  afterUpdate({ resource }) {
    return waits.get(resource.name)?.();
  }
}

/** Makes the write that gives a person this name wait, inside its transaction, until told. */
function holdAt(name) {
  const hold = {};
  const ended = new Promise((resume, fail) => Object.assign(hold, { resume, fail }));

  hold.reached = new Promise((resolve) => {
    waits.set(name, () => {
      waits.delete(name);
      resolve();

      return ended;
    });
  });

  return hold;
}

describeEachStore('requests that overlap', (backend) => {
  let api;

  beforeAll(async () => {
    api = await serveOffice({ controllers: [People], store: await backend.createStore() });
  });

  testUnless(backend.lacks['reads beside a write']).each(['commits', 'fails'])(
    'see nothing of a waiting transaction that then %s',
    async (end) => {
      const id = await api.create('people', { name: 'Old' });
      const hold = holdAt('Slow');

      const look = async () => [
        (await api.attributesOf('people', id)).name,
        idsOf(await api.client.get(`/teams?filter[name]=${end}`)).length,
        (await api.linked('people', id, 'team')) !== null,
      ];

      const slow = api.client.operations([
        add('teams', { name: end, members: many('people', id) }),
        update('people', { id, name: 'Slow' }),
      ]);

      await hold.reached;

      const other = api.create('people', { name: 'Meanwhile' });

      expect(await look()).toEqual(['Old', 0, false]);

      if (end === 'commits') hold.resume();
      else hold.fail(new ConflictError());

      expect((await slow).status).toBe(end === 'commits' ? 200 : 409);
      expect(await look()).toEqual(end === 'commits' ? ['Slow', 1, true] : ['Old', 0, false]);
      expect(await api.exists('people', await other)).toBe(true);
    },
  );

  it('keep all changes to different fields', async () => {
    const changes = Object.entries({ name: 'Ann', age: 30, email: 'ann@example.com' });
    const ids = await atOnce(7, () => api.create('people'));

    await atOnce(21, (n) => {
      const [name, value] = changes[n % 3];

      return api.patch('people', ids[Math.floor(n / 3)], { [name]: value });
    });

    for (const id of ids) {
      expect(await api.attributesOf('people', id)).toEqual(Object.fromEntries(changes));
    }
  });

  it.each([
    ['teams', 'members'],
    ['skills', 'people'],
  ])('lose no addition to %s.%s', async (type, name) => {
    const id = await api.create(type);
    const people = await atOnce(10, () => api.create('people'));

    const responses = await atOnce(20, (n) =>
      n % 2
        ? api.client.post(`/${type}/${id}/${name}`, { data: resource('people') })
        : api.client.post(`/${type}/${id}/relationships/${name}`, many('people', people[n / 2])),
    );

    expect(tally(responses)).toEqual({ 201: 10, 204: 10 });
    expect(await api.linked(type, id, name)).toHaveLength(20);
  });

  it('leave a to-many as one of them replaced it, and never mixed', async () => {
    const skill = await api.create('skills');
    const people = await atOnce(20, () => api.create('people'));

    const responses = await atOnce(20, (n) =>
      api.patch('skills', skill, { people: many('people', people[n]) }),
    );

    expect(tally(responses)).toEqual({ 200: 20 });
    expect(await api.linked('skills', skill, 'people')).toHaveLength(1);
  });

  it('give a one-to-one to only one of those that want it', async () => {
    const person = await api.create('people');
    const responses = await atOnce(20, () => api.post('desks', { user: one('people', person) }));

    expect(tally(responses)).toEqual({ 201: 20 });
    expect(idsOf(await api.client.get(`/desks?filter[user]=${person}`))).toHaveLength(1);
  });

  it('delete a resource once', async () => {
    const id = await api.create('people');

    expect(tally(await atOnce(20, () => api.client.delete(`/people/${id}`)))).toEqual({
      204: 1,
      404: 19,
    });
  });

  it('never leave a link to a resource that one of them deletes', async () => {
    const team = await api.create('teams');

    const responses = await atOnce(20, (n) =>
      n === 5
        ? api.client.delete(`/teams/${team}`)
        : api.post('people', { team: one('teams', team) }),
    );

    expect(responses[5].status).toBe(204);
    expect(responses.filter(({ status }) => status >= 500)).toEqual([]);

    for (const { body } of responses.filter(({ status }) => status === 201)) {
      expect(
        (await api.client.get(`/people/${body.data.id}`)).body.data.relationships.team.data,
      ).toBeNull();
    }
  });
});

// The other two stores let one writer in at a time, so they have no deadlocks.
for (const name of ['postgres', 'mariadb'] as const) {
  describeDatabase(name, 'two batches that deadlock', (database) => {
    it('end with one stored whole, and the other told to retry', async () => {
      const api = await serveOffice({ controllers: [People], store: await database.createStore() });
      const ids = [await api.create('people'), await api.create('people')];
      const holds = [holdAt('Batch 0'), holdAt('Batch 1')];

      const send = (n) =>
        api.client.operations(
          [ids[n], ids[1 - n]].map((id) => update('people', { id, name: `Batch ${n}` })),
        );
      const names = () => atOnce(2, async (n) => (await api.attributesOf('people', ids[n])).name);

      const pending = atOnce(2, send);

      await Promise.all(holds.map(({ reached }) => reached));
      for (const hold of holds) hold.resume();

      const responses = await pending;
      const loser = responses.findIndex(({ status }) => status !== 200);

      expect(tally(responses)).toEqual({ 200: 1, 409: 1 });
      expect(codesOf(responses[loser])).toEqual([409, 'write-conflict']);
      expect(responses[loser].headers['retry-after']).toBe('1');
      expect(await names()).toEqual(Array(2).fill(`Batch ${1 - loser}`));

      expect((await send(loser)).status).toBe(200);
      expect(await names()).toEqual(Array(2).fill(`Batch ${loser}`));
      expect(api.errors).toEqual([]);
    });
  });
}
