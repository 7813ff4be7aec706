import { Controller } from '@resourcery/router';

import { describeEachStore, testUnless } from '../../../testing/test/support/databases';
import { idsOf, includedOf } from '../support/serve';
import { Person, serveStaff, Team } from './support/staff';

const shownOf = ({ data, meta }) => [data.map(({ id }) => id).join(), meta];
const membersOf = ({ body }) => body.data.map((team) => shownOf(team.relationships.members));

describeEachStore('a client that narrows an include', (backend) => {
  let client;
  let requests;

  beforeAll(async () => {
    ({ client, requests } = await serveStaff({
      lacks: backend.lacks,
      store: await backend.createStore(),
    }));
  });

  it.each([
    'includeFilter[members][age][gte]=20',
    'includeFilter[members][age]=gte:20',
    'includeFilter[members][id]=3,4,5',
    'includeFilter[members]=[{"not":{"name":"age","op":"lt","val":20}}]',
  ])('keeps every parent, and is told of the filter: %s', async (query) => {
    const response = await client.get(`/teams?include=members&${query}`);
    const meta = { filtered: true };

    expect(membersOf(response)).toEqual([
      ['4', meta],
      ['3,5', meta],
      ['', meta],
    ]);
    expect(includedOf(response)).toEqual(['people/3', 'people/4', 'people/5']);
  });

  it('is told of a limit only where it left something out', async () => {
    const response = await client.get(
      '/teams?include=members&includeLimit[members]=2&includeSort[members]=-age',
    );

    expect(membersOf(response)).toEqual([
      ['4,2', { truncated: true }],
      ['3,5', undefined],
      ['', undefined],
    ]);
    expect(includedOf(response)).not.toContain('people/1');
  });

  async function followsLink(name, id, query, shown, rest) {
    const { body } = await client.get(`/teams/${id}?include=${name}&${query}`);
    const relationship = body.data.relationships[name];

    expect(shownOf(relationship)).toEqual([shown, expect.objectContaining({ truncated: true })]);
    expect(idsOf(await client.get(relationship.links.next))).toEqual(rest);
  }

  it.each([
    ['members', 1, 'includeLimit[members]=0', '', ['1', '2', '4']],
    [
      'members',
      1,
      'includeLimit[members]=1&includeSort[members]=-age&includeFilter[members][name][endswith]=son',
      '4',
      ['2'],
    ],
  ])('can follow a link to the rest of %s of %i: %s', followsLink);

  testUnless(backend.lacks['polymorphic relationships']).each([
    ['favourites', 3, 'includeLimit[favourites]=4', '1,2,3,go', ['sax']],
    [
      'favourites',
      3,
      'includeLimit[favourites]=1&includeFilter[favourites][age][gt]=8',
      '2',
      ['3'],
    ],
  ])('can follow a link to the rest of %s of %i: %s', followsLink);

  it('narrows each level by its own path, with one statement for each', async () => {
    const response = await client.get(
      '/teams/1?include=members.skills&includeLimit[members]=1&includeLimit[members.skills]=1&includeSort[members.skills]=-name',
    );

    expect(includedOf(response)).toEqual(['people/1', 'skills/sax']);
    expect(requests.at(-1).queries).toBe(3);
  });

  it('reaches everything that is included when two paths narrow one relationship', async () => {
    const response = await client.get(
      '/teams/1?include=members.team.members&includeFilter[members][age]=8&includeFilter[members.team.members][age]=20',
    );

    expect(shownOf(response.body.data.relationships.members)[0]).toBe('1,4');
    expect(includedOf(response)).toEqual(['people/1', 'people/4']);
  });

  it('can do so in a write', async () => {
    const response = await client.patch('/teams/2?include=members&includeLimit[members]=1', {
      data: { type: 'teams', id: '2', attributes: { name: 'Navy' } },
    });

    expect(includedOf(response)).toEqual(['people/3']);
  });
});

describe("under a controller's defaults", () => {
  @Controller(Team, { defaultInclude: ['members'] })
  class Teams {}

  @Controller(Person, { defaultSort: '-age' })
  class People {}

  it('the rest follows on from what was shown, and the next request is not narrowed', async () => {
    const { client } = await serveStaff({ controllers: [Teams, People] });
    const { members } = (await client.get('/teams/1?includeLimit[members]=1')).body.data
      .relationships;
    const rest = idsOf(await client.get(members.links.next));

    expect(rest).toHaveLength(2);
    expect([members.data[0].id, ...rest]).toEqual(idsOf(await client.get('/teams/1/members')));
    expect(includedOf(await client.get('/teams/1'))).toHaveLength(3);
  });
});
