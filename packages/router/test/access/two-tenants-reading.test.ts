import { describeEachStore, testUnless } from '../../../testing/test/support/databases';
import { ADMIN } from './support/office';
import { randomReads } from './support/random-reads';
import { asTenant, gist, sharedWorld, TURNS, worldOfOne } from './support/worlds';

// Written for the tenant "a", with "b" as the other. The letters are swapped for b's turn.
const READS = [
  // Collections and counts
  ['/people', 'a1 a2 a3'],
  ['/people?page[size]=2&page[number]=2', 'a3'],
  ['/people?page[offset]=3', ''],
  ['/people?page[after]=&page[size]=2', 'a1 a2'],
  ['/people?page[before]=&page[size]=2&sort=boss.name', 'a1 a2'],
  ['/people?filter[id]=a1,b1', 'a1'],
  ['/people?filter[name][ne]=Ann', 'a2 a3'],
  ['/people?filter=[{"or":[{"name":"id","val":"b1"},{"not":{"name":"id","val":"a1"}}]}]', 'a2 a3'],

  // Single reads, linkage and computed members
  ['/people/b1', 404],
  ['/people/a1', 'a1'],
  ['/people/a2?fields[people]=salary,boss,desk,reviewed', 'a2'],
  ['/people/a1?fields[people]=noteCount', 'a1'],
  ['/desks/a2', 'a2'],
  ['/teams/a1', 'a1'],
  ['/notes', 'a1 a2 a3 + a1'],

  // Includes
  ['/people/a2?include=boss,desk', 'a2'],
  ['/people/a1?include=reports,notes', 'a1 + a1 a2 a3'],
  ['/people/a1?include=colleagues', 'a1 + a2'],
  ['/teams/a2?include=members.teams.members,assets', 'a2'],
  ['/notes/a3?include=author.notes.author', 'a3'],
  ['/teams/a1?include=members&includeLimit[members]=2', 'a1 + a1 a2'],
  ['/people/a1?include=notes&includeFilter[notes][text]=three', 'a1'],
  ['/teams/a1?include=members&includeFilter[members][boss.name]=Ann', 'a1'],
  ['/teams/a1?include=members&includeSort[members]=boss.name&includeLimit[members]=1', 'a1 + a1'],

  // Related and relationship URLs
  ['/people/b1/notes', 404],
  ['/people/b1/relationships/reports', 404],
  ['/people/b2/boss', 404],
  ['/people/a1/notes?include=', 'a1 a2'],
  ['/people/a1/relationships/reports', 'a3'],
  ['/people/a1/relationships/reports?include=reports', 'a3 + a3'],
  ['/people/a1/colleagues', 'a1 a2'],
  ['/people/a3/colleagues', ''],
  ['/people/a2/boss', ''],
  ['/people/a2/relationships/boss', ''],
  ['/people/a2/desk', ''],
  ['/desks/a2/relationships/owner', ''],
  ['/teams/a1/members?page[after]=', 'a1 a2'],
  ['/teams/a2/relationships/members', ''],

  // Filters that cross a relationship
  ['/people?filter[boss]=b1', ''],
  ['/people?filter[boss.id]=b1', ''],
  ['/people?filter[boss.name]=Ann', 'a3'],
  ['/people?filter[boss][ne]=b1', 'a1 a2 a3'],
  ['/people?filter[boss][exists]=false', 'a1 a2'],
  ['/people?filter[boss][has][name][ne]=Bob', 'a3'],
  ['/people?filter[desk][exists]=true', 'a1'],
  ['/people?filter[notes][size]=2', 'a1'],
  ['/people?filter[notes][any][text]=three', ''],
  ['/people?filter[boss.reports.name]=Cy', 'a3'],
  ['/teams?filter[members][size]=0', 'a2'],
  ['/teams?filter[members][all]=a1,b1', ''],
  ['/teams?filter[members.name]=Cy', ''],
  ['/teams/a1/members?filter[boss][exists]=true', ''],

  // Sorts that cross a relationship
  ['/people?sort=boss.name', 'a3 a1 a2'],
  ['/people?sort=-boss.id', 'a1 a2 a3'],
  ['/people?sort=boss.id&page[after]=', 'a3 a1 a2'],
  ['/people?sort=desk.id,-name&page[after]=', 'a1 a3 a2'],
  ['/notes?sort=author.desk.id&page[after]=&include=', 'a1 a2 a3'],

  // Hierarchies
  ['/assets', 'a1 a2 a3'],
  ['/safes', 'a2'],
  ['/laptops/a3?include=team', 'a3'],
  ['/assets/a4', 404],
  ['/safes/a4', 404],
  ['/laptops/b3', 404],
  ['/assets/a4/team', 404],
  ['/teams/a1/assets', 'a1 a2'],
  ['/teams?filter[assets][exists]=false', 'a2'],
  ['/teams?filter[assets][size]=2', 'a1'],

  // Polymorphic relationships
  ['/notes?include=subject', 'a1 a2 a3 + a1'],
  ['/notes/a2/subject', ''],
  ['/notes/a3/relationships/subject', ''],
  ['/notes?filter[subject]=b1', ''],

  // Unreadable fields
  ['/people?filter[salary][gt]=15', 403],
  ['/people?filter=[{"not":{"name":"salary","op":"eq","val":10}}]', 403],
  ['/people?sort=salary', 403],
  ['/notes?filter[author.salary]=10', 403],
  ['/notes?filter[subject.salary]=10', 403],
  ['/notes?sort=author.salary', 403],
  ['/notes?filter[reviewer]=a2', 403],
  ['/notes?sort=reviewer.name', 403],
  ['/notes/a1?include=reviewer', 403],
  ['/people/a1?include=notes.reviewer', 403],
  ['/notes/a1/reviewer', 403],
  ['/notes/a1/relationships/reviewer', 403],
  ['/people/a2/reviewed', 403],
  ['/people?filter[reviewed][size]=1', 403],
  ['/people/a2?include=reviewed', 403],
  ['/teams/a1/members?sort=salary', 403],
  ['/teams?include=members&includeFilter[members][salary]=10', 403],
  ['/teams?include=members&includeSort[members]=salary', 403],
  ['/safes?filter[cost]=2', 403],
  ['/laptops?sort=serial', 403],
];

// These find relatives of several types in one relationship.
const MIXED_READS = [
  ['/notes?filter[subject.name]=Red&include=', 'a1'],
  ['/teams/a1/pins', 'a1 a3'],
  ['/teams/a1/relationships/pins?page[size]=1&page[number]=2', 'a3'],
  ['/teams/a1?include=pins', 'a1 + a1 a3'],
  ['/teams?filter[pins][size]=2', 'a1'],
];

describeEachStore('two tenants who read', (backend) => {
  const alone = {};
  let shared;

  beforeAll(async () => {
    shared = await sharedWorld(backend);
    alone.a = await worldOfOne(backend, 'a');
    alone.b = await worldOfOne(backend, 'b');
  });

  async function learnNothing(url, expected) {
    for (const [org, spell] of TURNS) {
      const response = await asTenant(shared, org).get(spell(url));

      expect(gist(response)).toBe(spell(expected));

      // Every byte and header, and so also counts, links, cursors, tags and the words of errors.
      expect(response).toEqual(await asTenant(alone[org], org).get(spell(url)));
    }

    // The request is one that would tell the two stores apart, were it not for the rules.
    expect((await shared.as(ADMIN).get(url)).text).not.toBe(
      (await alone.a.as(ADMIN).get(url)).text,
    );
  }

  test.each(READS)('learn nothing of each other or of secrets from %s', learnNothing);

  testUnless(backend.lacks['polymorphic relationships']).each(MIXED_READS)(
    'learn nothing of each other or of secrets from %s',
    learnNothing,
  );

  test('learn nothing from filters, sorts, includes and pages in any mix', async () => {
    for (const url of randomReads(60)) {
      const response = await asTenant(shared, 'a').get(url);

      expect({ url, ...response }).toMatchObject({ url, status: 200 });
      expect(response).toEqual(await asTenant(alone.a, 'a').get(url));
    }
  });

  test('cannot use a cursor of the other to reach its rows', async () => {
    const theirs = await asTenant(shared, 'b').get('/people?sort=-id&page[after]=&page[size]=1');

    expect(gist(await asTenant(shared, 'a').get(theirs.body.links.next))).toBe('a3');
  });

  test('cannot confirm a hidden row with If-None-Match', async () => {
    const { headers } = await asTenant(shared, 'b').get('/people/b1');

    for (const tag of [headers.etag, '*']) {
      expect(gist(await asTenant(shared, 'a').get('/people/b1', { 'if-none-match': tag }))).toBe(
        404,
      );
    }
  });
});
