import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, many, one } from '../support/serve';
import { serveOffice, stateOf } from '../writes/support/office';
import { add, codesOf, remove, resource, resultsOf, update } from '../writes/support/requests';

const local = (type, lid) => ({ type, lid });

describeEachStore('a client that sends atomic operations', (backend) => {
  let api;
  let send;
  let ann, bob, team;

  beforeAll(async () => {
    api = await serveOffice({ store: await backend.createStore() });
    send = api.client.operations;
  });

  beforeEach(async () => {
    [ann, bob, team] = resultsOf(await send([add('people'), add('people'), add('teams')])).map(
      ({ id }) => id,
    );
  });

  it('gets one result for each operation, as things stood at that point', async () => {
    const response = await send([
      update('people', { id: ann, name: 'First' }),
      remove('people', bob),
      update('people', { id: ann, name: 'Second' }),
      add('people', { name: 'Third' }),
    ]);

    expect(response.headers['content-type']).toBe(
      'application/vnd.api+json; ext="https://jsonapi.org/ext/atomic"',
    );
    expect(Object.keys(response.body)).toEqual(['jsonapi', 'atomic:results']);
    expect(resultsOf(response).map((data) => data?.attributes.name)).toEqual([
      'First',
      undefined,
      'Second',
      'Third',
    ]);
  });

  it('gets only the fields that it asks for', async () => {
    const response = await send([add('people', { name: 'Cy' })], '/operations?fields[people]=name');

    expect(resultsOf(response)[0].attributes).toEqual({ name: 'Cy' });
  });

  it('gets 204 when no result has data', async () => {
    expect(await send([remove('people', ann)])).toMatchObject({ status: 204, text: '' });
    expect(await api.exists('people', ann)).toBe(false);
  });

  describe.each([
    ['ref', (type, id, relationship) => ({ ref: { type, id, relationship } })],
    [
      'href',
      (type, id, name) => ({ href: `/${type}/${id}${name ? `/relationships/${name}` : ''}` }),
    ],
  ])('by %s', (_, target) => {
    it('updates and removes a resource', async () => {
      await send([
        { ...update('people', { id: ann, age: 3 }), ...target('people', ann) },
        { op: 'remove', ...target('people', bob) },
      ]);

      expect((await api.attributesOf('people', ann)).age).toBe(3);
      expect(await api.exists('people', bob)).toBe(false);
    });

    it('sets and clears a to-one', async () => {
      await send([
        { op: 'update', ...target('people', ann, 'team'), ...one('teams', team) },
        { op: 'update', ...target('people', bob, 'team'), ...one('teams', team) },
        { op: 'update', ...target('people', ann, 'team'), data: null },
      ]);

      expect(await api.linked('teams', team, 'members')).toEqual([bob]);
    });

    it('adds to, removes from and replaces a to-many', async () => {
      for (const [op, sent, members] of [
        ['add', [ann, bob], [ann, bob]],
        ['remove', [ann], [bob]],
        ['update', [ann], [ann]],
      ]) {
        await send([{ op, ...target('teams', team, 'members'), ...many('people', ...sent) }]);

        expect(await api.linked('teams', team, 'members')).toEqual(members);
      }
    });
  });

  it('writes at collection and related URLs by href', async () => {
    const response = await send([
      { ...add('people'), href: '/people' },
      { ...add('people', { lid: 'cy' }), href: `/teams/${team}/members` },
      update('people', { id: ann, manager: { data: local('people', 'cy') } }),
      { ...update('people', { lid: 'cy', name: 'Cy' }), href: `/people/${ann}/manager` },
    ]);
    const [member] = await api.linked('teams', team, 'members');

    expect(response.status).toBe(200);
    expect((await api.attributesOf('people', member)).name).toBe('Cy');
  });

  it('uses a lid wherever an id can stand', async () => {
    const [cy, dee, red] = [local('people', 'a'), local('people', 'b'), local('teams', 'a')];

    const response = await send([
      add('people', { lid: 'a' }),
      add('people', { lid: 'b', manager: { data: cy }, friends: { data: [cy] } }),
      add('teams', { lid: 'a' }),
      add('desks', { lid: 'spare' }),
      update('people', { lid: 'a', name: 'Cy', buddy: { data: dee } }),
      { op: 'update', ref: dee, data: resource('people', { lid: 'b', name: 'Dee' }) },
      { op: 'update', ref: { ...cy, relationship: 'team' }, data: red },
      { op: 'add', ref: { ...red, relationship: 'members' }, data: [dee, one('people', ann).data] },
      { op: 'remove', ref: { ...red, relationship: 'members' }, data: [cy] },
      { op: 'remove', ref: local('desks', 'spare') },
    ]);

    const [a, b, teamId, desk] = resultsOf(response).map((data) => Number(data?.id));
    const state = await stateOf(api);

    expect(state[`people/${a}`]).toMatchObject({ name: 'Cy', team: [], reports: [b], buddy: [b] });
    expect(state[`people/${b}`]).toMatchObject({ name: 'Dee', friends: [a] });
    expect(state[`teams/${teamId}`].members).toEqual([Number(ann), b]);
    expect(state[`desks/${desk}`]).toBeUndefined();
  });

  it('links a new resource to itself by its lid', async () => {
    const self = local('people', 'me');
    const batch = [
      add('people', { lid: 'me', manager: { data: self }, friends: { data: [self] } }),
    ];
    const [{ id }] = resultsOf(await send(batch));

    expect(await api.linked('people', id, 'manager')).toBe(id);
    expect(await api.linked('people', id, 'friends')).toEqual([id]);
  });

  it('cannot use a lid of an earlier request, or of a resource that it has removed', async () => {
    const removal = { op: 'remove', ref: local('people', 'x') };

    expect(codesOf(await send([add('people', { lid: 'x' }), removal, removal]))).toEqual([
      404,
      'not-found',
    ]);
    expect((await send([add('people', { lid: 'x' })])).status).toBe(200);
    expect(codesOf(await send([removal]))).toEqual([400, 'unknown-lid']);
  });

  it('reuses the id and the unique value of a resource that it has removed', async () => {
    await api.patch('teams', team, { name: 'Green', members: many('people', ann) });

    const response = await send([remove('teams', team), add('teams', { id: team, name: 'Green' })]);

    expect(response.status).toBe(200);
    expect(await api.linked('teams', team, 'members')).toEqual([]);
  });

  it('swaps the partners of a one-to-one', async () => {
    const desks = [];

    for (const id of [ann, bob]) desks.push(await api.create('desks', { user: one('people', id) }));

    await send([
      update('people', { id: ann, desk: one('desks', desks[1]) }),
      update('people', { id: bob, desk: one('desks', desks[0]) }),
    ]);

    expect(await api.linked('desks', desks[0], 'user')).toBe(bob);
    expect(await api.linked('desks', desks[1], 'user')).toBe(ann);
  });

  it('is pointed at the member that a constraint refuses', async () => {
    const response = await send([add('teams', { name: 'Twin' }), add('teams', { name: 'Twin' })]);

    expect(faultsOf(response)).toEqual([409, '/atomic:operations/1/data/attributes/name']);
  });
});
