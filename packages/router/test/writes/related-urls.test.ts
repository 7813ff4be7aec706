import { Controller } from '@resourcery/router';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, includedOf, one } from '../support/serve';
import { serveOffice, Skill, stateOf, Team } from './support/office';
import { codesOf, resource } from './support/requests';

describeEachStore('a client that writes at a related URL', (backend) => {
  let api;
  let team, ann;

  beforeAll(async () => {
    api = await serveOffice({ store: await backend.createStore() });
  });

  beforeEach(async () => {
    team = await api.create('teams');
    ann = await api.create('people', { team: one('teams', team) });
  });

  it('creates a member of a one-to-many', async () => {
    const data = resource('people', { name: 'Bob' });
    const created = await api.client.post(`/teams/${team}/members?include=team`, { data });
    const { id } = created.body.data;

    expect([created.status, created.headers.location]).toEqual([201, `/people/${id}`]);
    expect(includedOf(created)).toEqual([`teams/${team}`]);
    expect(await api.linked('teams', team, 'members')).toEqual([ann, id]);
  });

  it('creates a member of a many-to-many', async () => {
    const { body } = await api.client.post(`/people/${ann}/skills`, { data: resource('skills') });

    expect(await api.linked('skills', body.data.id, 'people')).toEqual([ann]);
  });

  it('creates nothing for a missing parent, another parent or a wrong type', async () => {
    const other = await api.create('teams');
    const before = await stateOf(api);
    const post = async (id, data) =>
      codesOf(await api.client.post(`/teams/${id}/members`, { data }));

    expect(await post(999999, resource('people'))).toEqual([404, 'not-found']);
    expect(await post(team, resource('skills'))).toEqual([409, 'type-mismatch']);
    expect(await post(team, resource('people', { team: one('teams', other) }))).toEqual([
      409,
      'parent-mismatch',
    ]);
    expect(await stateOf(api)).toEqual(before);
  });

  it('updates the resource in a to-one, and only that one', async () => {
    const patch = (id) =>
      api.client.patch(`/people/${ann}/team`, { data: resource('teams', { id, name: 'Red' }) });

    expect(faultsOf(await patch(await api.create('teams')))).toEqual([409, '/data/id']);
    expect((await patch(team)).status).toBe(200);
    expect(await api.attributesOf('teams', team)).toEqual({ name: 'Red' });
  });

  it('deletes the resource in a to-one, which is then empty', async () => {
    const url = `/people/${ann}/team`;

    expect((await api.client.delete(url)).status).toBe(204);
    expect(await api.exists('teams', team)).toBe(false);
    expect((await api.client.delete(url)).status).toBe(404);
    expect((await api.client.patch(url, { data: resource('teams', { id: team }) })).status).toBe(
      404,
    );
  });
});

describe('a parent that cannot be updated', () => {
  @Controller(Team, { operations: ['read', 'create'] })
  class Teams {}

  @Controller(Skill, { operations: ['read', 'create'] })
  class Skills {}

  it('takes a new member only where nothing but the new row is written', async () => {
    const api = await serveOffice({ controllers: [Teams, Skills] });
    const body = { data: resource('people') };

    await api.create('teams');
    await api.create('skills');

    expect((await api.client.post('/teams/1/members', body)).status).toBe(201);
    expect((await api.client.post('/skills/1/people', body)).status).toBe(403);
    expect((await api.client.get('/people')).body.meta.count).toBe(1);
  });
});
