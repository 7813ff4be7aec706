import { Controller } from '@resourcery/router';

import { describeEachStore } from '../../../testing/test/support/databases';
import { many, one } from '../support/serve';
import { Person, serveOffice, Team } from './support/office';

let hooks;

@Controller(Team)
class Teams {
  beforeChangeRelationship(event, context) {
    return hooks.before?.(event, context);
  }

  afterUpdate(event, context) {
    return hooks.after?.(event, context);
  }
}

@Controller(Person)
class People extends Teams {}

describeEachStore('a relationship change that hooks may alter', (backend) => {
  let api;
  let team, url, ann, bob;

  beforeAll(async () => {
    api = await serveOffice({ controllers: [Teams, People], store: await backend.createStore() });
  });

  beforeEach(async () => {
    hooks = {};
    [ann, bob] = [await api.create('people'), await api.create('people')];
    team = await api.create('teams', { members: many('people', ann) });
    url = `/teams/${team}/relationships/members`;
  });

  it.each(['POST', 'DELETE', 'PATCH'])(
    'is 204 for a %s that comes out as asked',
    async (method) => {
      expect((await api.client.request(method, url, many('people', ann, bob))).status).toBe(204);
    },
  );

  it.each([
    ['POST', () => [bob], () => [ann]],
    ['DELETE', () => [ann], () => [ann]],
    ['PATCH', () => [bob], () => []],
  ])('is 200 with the members when a hook drops those of a %s', async (method, sent, left) => {
    hooks.before = (event) => (event.related = []);

    const { status, body } = await api.client.request(method, url, many('people', ...sent()));

    expect([status, body.data]).toEqual([200, many('people', ...left()).data]);
  });

  it('is 200 when a hook changes another member from the far side', async () => {
    hooks.after = async (_, { transaction }) => ((await transaction.get(Person, ann)).team = null);

    const { status, body } = await api.client.post(url, many('people', bob));

    expect([status, body.data]).toEqual([200, many('people', bob).data]);
  });

  it('is 200 when a hook changes a to-one', async () => {
    hooks.before = (event) => (event.related = []);

    const response = await api.client.patch(
      `/people/${bob}/relationships/team`,
      one('teams', team),
    );

    expect([response.status, response.body.data]).toEqual([200, null]);
  });

  it('still has an empty result in an atomic request', async () => {
    hooks.before = (event) => (event.related = []);

    const response = await api.client.operations([
      { op: 'add', href: url, ...many('people', bob) },
    ]);

    expect(response.status).toBe(204);
  });
});
