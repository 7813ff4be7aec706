import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, many, one } from '../support/serve';
import { serveOffice } from './support/office';
import { add, resultsOf } from './support/requests';
import { watchStore } from './support/watched-store';

describeEachStore('both sides of a relationship', (backend) => {
  let api;
  let watched;
  let ann, bob, cy, dee;

  beforeAll(async () => {
    watched = watchStore(await backend.createStore());
    api = await serveOffice({ store: watched.store });
  });

  beforeEach(async () => {
    const response = await api.client.operations([1, 2, 3, 4].map(() => add('people')));

    [ann, bob, cy, dee] = resultsOf(response).map(({ id }) => id);
  });

  const each = (name, ...people) => Promise.all(people.map((id) => api.linked('people', id, name)));

  it('agree when a to-one is set, moved and cleared', async () => {
    const [red, blue] = [await api.create('teams'), await api.create('teams')];
    const url = `/people/${ann}/relationships/team`;
    const members = () => Promise.all([red, blue].map((id) => api.linked('teams', id, 'members')));

    await api.client.patch(url, one('teams', red));
    expect(await members()).toEqual([[ann], []]);
    await api.client.patch(url, one('teams', blue));
    expect(await members()).toEqual([[], [ann]]);
    await api.client.patch(url, { data: null });
    expect(await members()).toEqual([[], []]);
  });

  it('agree when a to-many takes members from another', async () => {
    const red = await api.create('teams', { members: many('people', ann, bob) });
    const blue = await api.create('teams', { members: many('people', cy) });

    await api.patch('teams', blue, { members: many('people', bob, dee) });

    expect(await each('team', ann, bob, cy, dee)).toEqual([red, blue, null, blue]);
  });

  it("leave alone another parent's member that a client asks to remove", async () => {
    const red = await api.create('teams', { members: many('people', ann) });
    const url = `/teams/${await api.create('teams')}/relationships/members`;

    expect((await api.client.delete(url, many('people', ann, 999999, 'x'))).status).toBe(204);
    expect(await each('team', ann)).toEqual([red]);
  });

  it('agree within the response to the write', async () => {
    const red = await api.create('teams', { members: many('people', ann) });
    const data = { type: 'people', id: bob, relationships: { team: one('teams', red) } };
    const { body } = await api.client.patch(`/people/${bob}?include=team.members`, { data });

    expect(body.included.find(({ type }) => type === 'teams').relationships.members).toMatchObject(
      many('people', ann, bob),
    );
  });

  it('hold a pair once, whichever side adds it and however often', async () => {
    const skill = await api.create('skills', { people: many('people', ann, ann) });

    await api.client.post(`/people/${ann}/relationships/skills`, many('skills', skill, skill));
    await api.client.post(`/people/${bob}/relationships/skills`, many('skills', skill));
    expect(await api.linked('skills', skill, 'people')).toEqual([ann, bob]);

    await api.client.delete(`/skills/${skill}/relationships/people`, many('people', ann));
    expect(await each('skills', ann, bob)).toEqual([[], [skill]]);
  });

  it.each(['person', 'desk'])('free both former partners when a %s moves', async (side) => {
    const window = await api.create('desks', { user: one('people', ann) });
    const door = await api.create('desks', { user: one('people', bob) });

    await (side === 'person'
      ? api.patch('people', ann, { desk: one('desks', door) })
      : api.patch('desks', door, { user: one('people', ann) }));

    expect(await each('desk', ann, bob)).toEqual([door, null]);
    expect(await api.linked('desks', window, 'user')).toBeNull();
    expect(await api.linked('desks', door, 'user')).toBe(ann);
  });

  it('free the former partner when a new resource takes a one-to-one', async () => {
    const old = await api.create('desks', { user: one('people', ann) });
    const desk = await api.create('desks', { user: one('people', ann) });

    expect(await api.linked('desks', old, 'user')).toBeNull();

    const eve = await api.create('people', { desk: one('desks', desk) });

    expect(await each('desk', ann, eve)).toEqual([null, desk]);
  });

  it('agree in a to-one that is its own inverse', async () => {
    await api.patch('people', ann, { buddy: one('people', bob) });
    await api.patch('people', cy, { buddy: one('people', dee) });
    await api.patch('people', ann, { buddy: one('people', cy) });
    expect(await each('buddy', ann, bob, cy, dee)).toEqual([cy, null, ann, null]);

    await api.patch('people', cy, { buddy: one('people', null) });
    expect(await each('buddy', ann, cy)).toEqual([null, null]);
  });

  it('agree in a to-many that is its own inverse', async () => {
    await api.patch('people', ann, { friends: many('people', bob, cy) });
    await api.client.delete(`/people/${bob}/relationships/friends`, many('people', ann));

    expect(await each('friends', ann, bob, cy)).toEqual([[cy], [], [ann]]);
  });

  it.each([null, []])('are cleared by %j, as a to-one or a to-many', async (data) => {
    await api.patch('people', ann, { manager: one('people', bob), friends: many('people', cy) });

    for (const name of ['manager', 'friends']) {
      const response = await api.client.patch(`/people/${ann}/relationships/${name}`, { data });

      expect(response.status).toBe(204);
    }

    expect([await each('reports', bob), await each('friends', cy)]).toEqual([[[]], [[]]]);
  });

  it('forget a deleted resource', async () => {
    const skill = await api.create('skills', { people: many('people', ann, bob) });
    const desk = await api.create('desks', { user: one('people', ann) });
    const badge = await api.create('badges', { holder: one('people', ann) });

    await api.patch('people', bob, { manager: one('people', ann), buddy: one('people', ann) });

    expect((await api.client.delete(`/people/${ann}`)).status).toBe(204);
    expect(await api.linked('skills', skill, 'people')).toEqual([bob]);
    expect(await api.linked('desks', desk, 'user')).toBeNull();
    expect([await each('manager', bob), await each('buddy', bob)]).toEqual([[null], [null]]);
    expect(await api.exists('badges', badge)).toBe(false);
  });

  it.each([
    ['PATCH', 'manager', many('people', 1), [400, '/data']],
    ['PATCH', 'friends', one('people', 1), [400, '/data']],
    ['POST', 'friends', { data: [{ type: 'people' }] }, [400, '/data/0']],
    ['POST', 'friends', many('teams', 1), [409, '/data/0/type']],
    ['POST', 'friends', many('people', 1, 999999, 'x'), [404, '/data/1', '/data/2']],
    ['PATCH', 'manager', one('people', 999999), [404, '/data']],
    ['DELETE', 'friends', {}, [400, '']],
    ['POST', 'manager', one('people', 1), [405, undefined]],
  ])('stay as they are after %s of %s with %j', async (method, name, body, faults) => {
    const url = `/people/${ann}/relationships/${name}`;

    expect(faultsOf(await api.client.request(method, url, body))).toEqual(faults);
    expect([await each('manager', ann), await each('friends', ann)]).toEqual([[null], [[]]]);
  });

  it.each([
    ['teams', 'members'],
    ['skills', 'people'],
  ])('gain and lose a member without loading the %s.%s', async (type, name) => {
    const crowd = resultsOf(await api.client.operations(Array(20).fill(add('people'))));
    const id = await api.create(type, { [name]: many('people', ...crowd.map((one) => one.id)) });
    const url = `/${type}/${id}/relationships/${name}`;

    for (const [method, size] of [
      ['POST', 21],
      ['DELETE', 20],
    ]) {
      watched.calls.length = 0;
      await api.client.request(method, url, many('people', ann));

      expect(Math.max(...watched.calls.map(({ rows }) => rows))).toBe(1);
      expect(await api.linked(type, id, name)).toHaveLength(size);
    }
  });
});
