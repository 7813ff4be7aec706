import { describeEachStore, testUnless } from '../../../testing/test/support/databases';
import { many, one } from '../support/serve';
import { ADMIN } from './support/office';
import { asTenant, mixed, resource, sharedWorld, TURNS, worldOfOne } from './support/worlds';

const doc = (type, id, fields) => ({ data: resource(type, id, fields) });
const patch = (type, id, fields) => [`PATCH /${type}/${id}`, doc(type, id, fields)];
const post = (type, fields, url = `/${type}`) => [
  `POST ${url}`,
  doc(type, 'a9', { org: 'a', ...fields }),
];
const atomic = (...operations) => ['POST /operations', operations];
const rename = { op: 'update', data: resource('teams', 'a1', { name: 'Changed' }) };

// Written for the tenant "a", with "b" as the other.
const REFUSED = [
  ['update a hidden row', 404, ...patch('people', 'b1', { name: 'X' })],
  ['send a wrong value to a hidden row', 404, ...patch('people', 'b1', { name: 1 })],
  ['update a hidden row of a subclass', 404, 'PATCH /assets/a4', doc('safes', 'a4')],
  ['guess the type of a hidden row', 404, 'PATCH /assets/b3', doc('safes', 'b3')],
  ['delete a hidden row', 404, 'DELETE /notes/b1'],
  ['delete a hidden row of a subclass', 404, 'DELETE /assets/a4'],
  ['call an action on a hidden row', 404, 'POST /notes/b1/shout'],
  ['update a hidden relative', 404, 'PATCH /people/a2/boss', doc('people', 'b1', { name: 'X' })],
  ['delete a hidden relative', 404, 'DELETE /notes/a3/subject'],
  ['relink a hidden row', 404, 'PATCH /people/b3/relationships/boss', one('people', 'a1')],
  ['join a hidden row', 404, 'POST /teams/b1/relationships/members', many('people', 'a3')],
  ['leave a hidden row', 404, 'DELETE /teams/b1/relationships/members', many('people', 'a1')],
  ['create under a hidden row', 404, ...post('notes', {}, '/people/b1/notes')],

  ['create with a link to a hidden row', 404, ...post('notes', { author: one('people', 'b1') })],
  ['adopt a hidden row', 404, ...post('people', { notes: many('notes', 'b1') })],
  ['guess a hidden link', 404, ...patch('people', 'a2', { boss: one('people', 'b1') })],
  ['link to a hidden one-to-one', 404, ...patch('people', 'a3', { desk: one('desks', 'b1') })],
  ['add a hidden member', 404, 'POST /teams/a1/relationships/members', many('people', 'b1')],
  ['add a hidden subclass', 404, 'POST /teams/a1/relationships/assets', many('assets', 'a4')],

  ['create a row for the other', 403, ...post('notes', { org: 'b' })],
  ['create a hidden subclass', 403, ...post('safes', { classified: true }, '/assets')],
  [
    'create for the other at a related URL',
    403,
    ...post('people', { org: 'b' }, '/teams/a1/members'),
  ],
  ['upsert a row for the other', 403, 'PUT /notes/a9', doc('notes', 'a9', { org: 'b' })],
  ['hand a row to the other', 403, ...patch('notes', 'a1', { org: 'b' })],
  ['hand a row over by upsert', 403, 'PUT /desks/a1', doc('desks', 'a1', { org: 'b' })],
  ['hide a row of a subclass', 403, 'PATCH /assets/a2', doc('safes', 'a2', { classified: true })],
  ['seal a row against itself', 403, ...patch('notes', 'a1', { sealed: true })],

  ['update a row that it may only read', 403, ...patch('notes', 'a2', { text: 'X' })],
  ['upsert a row that it may only read', 403, 'PUT /notes/a2', doc('notes', 'a2', { org: 'a' })],
  ['delete a row that it may only read', 403, 'DELETE /notes/a2'],
  ['call an action on a row that it may only read', 403, 'POST /notes/a2/shout'],
  ['take such a row', 403, 'POST /people/a2/relationships/notes', many('notes', 'a2')],
  ['take such a row on create', 403, ...post('people', { notes: many('notes', 'a2') })],
  ['drop such a row', 403, 'DELETE /people/a1/relationships/notes', many('notes', 'a2')],
  ['drop such a row by replacing', 403, ...patch('people', 'a1', { notes: many('notes') })],

  ['guess an unreadable value', 403, ...patch('people', 'a1', { salary: 10 })],
  ['guess an unreadable default', 403, ...patch('people', 'a1', { salary: 0 })],
  ['set an unreadable value on create', 403, ...post('laptops', { serial: 'Y' })],
  ['set an inherited secret', 403, ...patch('safes', 'a2', { cost: 2 })],
  ['guess an unreadable link', 403, ...patch('notes', 'a1', { reviewer: one('people', 'a2') })],
  ['clear an unreadable link', 403, 'PATCH /notes/a1/relationships/reviewer', one('people', null)],
  ['guess it from afar', 403, 'POST /people/a2/relationships/reviewed', many('notes', 'a1')],
  ['remove it from afar', 403, 'DELETE /people/a2/relationships/reviewed', many('notes', 'a1')],
  ['clear it from afar', 403, ...patch('people', 'a2', { reviewed: many('notes') })],
  ['delete through an unreadable link', 403, 'DELETE /notes/a1/reviewer'],
  ['bulk delete by an unreadable field', 403, 'DELETE /people?filter[salary][gt]=15'],

  [
    'update a hidden row atomically',
    404,
    ...atomic(rename, { op: 'update', ...doc('people', 'b1') }),
  ],
  [
    'remove one atomically',
    404,
    ...atomic(rename, { op: 'remove', ref: { type: 'notes', id: 'b1' } }),
  ],
  [
    'add for the other atomically',
    403,
    ...atomic(rename, { op: 'add', ...doc('desks', 'a9', { org: 'b' }) }),
  ],
];

const REFUSED_POLYMORPHIC = [
  [
    'link to a hidden row of any type',
    404,
    ...patch('notes', 'a1', { subject: one('teams', 'b1') }),
  ],
  ['pin a hidden row', 404, 'POST /teams/a2/relationships/pins', mixed('notes/a1', 'laptops/b3')],
];

// These run in order, and each builds on those before it.
const ALLOWED = [
  [
    'updates its own row',
    200,
    'PATCH /people/a2?include=boss',
    doc('people', 'a2', { name: 'Bo' }),
  ],
  ['sends back what a computed field showed', 200, ...patch('people', 'a1', { noteCount: 2 })],
  ['calls an action', 200, 'POST /notes/a3/shout'],
  [
    'sends back a to-one that looks empty',
    200,
    ...patch('people', 'a2', { boss: one('people', null) }),
  ],
  [
    'clears a one-to-one that looks empty',
    204,
    'PATCH /people/a2/relationships/desk',
    { data: null },
  ],
  [
    'clears a polymorphic link that looks empty',
    204,
    'PATCH /notes/a3/relationships/subject',
    { data: null },
  ],
  ['removes a hidden member', 204, 'DELETE /teams/a1/relationships/members', many('people', 'b1')],
  ['replaces a many-to-many', 204, 'PATCH /teams/a1/relationships/members', many('people', 'a3')],
  ['clears a one-to-many', 200, ...patch('people', 'a1', { reports: many('people') })],
  ['clears a to-many of subclasses', 204, 'PATCH /teams/a2/relationships/assets', many('assets')],
  ['clears a polymorphic to-many', 204, 'PATCH /teams/a1/relationships/pins', many('notes')],
  ['replaces a row by upsert', 200, 'PUT /people/a2', doc('people', 'a2', { org: 'a' })],
  ['empties a row by upsert', 200, 'PUT /teams/a1', doc('teams', 'a1', { org: 'a' })],
  ['creates at a related URL', 201, ...post('notes', { text: 'nine' }, '/people/a1/notes')],
  ['bulk deletes by a hidden id', 200, 'DELETE /people?filter[id]=b1,b2'],
  ['bulk deletes by a hidden relative', 200, 'DELETE /notes?filter[author]=b1'],
  ['bulk deletes what it may', 200, 'DELETE /notes?filter[text][in]=two,nine'],
  ['bulk deletes in a hierarchy', 200, 'DELETE /assets?filter[id]=a4,b1,b2'],
  ['writes atomically', 200, ...atomic(rename)],
];

const TYPES = {
  people: 'reports,teams,notes',
  desks: '',
  teams: 'assets,pins',
  notes: '',
  assets: '',
};

/** Every row, as the administrator sees it. */
async function everything(client) {
  const rows = [];

  for (const [type, include] of Object.entries(TYPES)) {
    rows.push(...(await client.as(ADMIN).get(`/${type}?sort=id&include=${include}`)).body.data);
  }

  return rows;
}

/** The hidden rows, and what the tenant's own rows hold of hidden rows and unreadable fields. */
function hiddenFrom(org, rows) {
  const isHidden = ({ id }) => !id.startsWith(org) || id.endsWith('4');

  return rows.flatMap((row) => {
    if (isHidden(row)) return row;

    const { salary, cost, serial } = row.attributes;
    const reviewer = row.relationships.reviewer?.data?.id;
    const links = Object.values(row.relationships).flatMap(({ data }) => data ?? []);

    return [salary, cost, serial, reviewer, ...links.filter(isHidden)].filter(Boolean);
  });
}

const titled = (rows) => rows.map(([title, ...request]) => [title, request]);

function send(client, org, line, body) {
  const [method, url] = line.split(' ');
  const tenant = asTenant(client, org);

  return url === '/operations' ? tenant.operations(body) : tenant.request(method, url, body);
}

describeEachStore('two tenants who write', (backend) => {
  const alone = {};
  let shared;
  let rows;

  beforeAll(async () => {
    shared = await sharedWorld(backend);
    alone.a = await worldOfOne(backend, 'a');
    alone.b = await worldOfOne(backend, 'b');
    rows = await everything(shared);
  });

  async function expectSameAnswer(org, status, line, body) {
    const response = await send(shared, org, line, body);

    expect(response).toMatchObject({ status });
    expect(response).toEqual(await send(alone[org], org, line, body));
  }

  async function expectRefusal(_, request) {
    for (const [org, spell] of TURNS) await expectSameAnswer(org, ...spell(request));

    expect(await everything(shared)).toEqual(rows);
  }

  test.each(titled(REFUSED))('neither can %s', expectRefusal);

  testUnless(backend.lacks['polymorphic relationships']).each(titled(REFUSED_POLYMORPHIC))(
    'neither can %s',
    expectRefusal,
  );

  test('neither can replace a hidden row by upsert', async () => {
    for (const [org, spell] of TURNS) {
      const request = spell(['PUT /notes/b1', doc('notes', 'b1', { org: 'a' })]);

      expect((await send(shared, org, ...request)).status).toBe(404);
    }

    expect(await everything(shared)).toEqual(rows);
  });

  test('a tag from a store without secrets is good in the one with them', async () => {
    const { headers } = await asTenant(alone.a, 'a').get('/teams/a1?include=members,pins');
    const update = (tag) =>
      asTenant(shared, 'a').patch('/teams/a1', doc('teams', 'a1'), { 'if-match': tag });

    expect((await update(headers.etag)).status).toBe(200);
    expect((await update('"stale"')).status).toBe(412);
  });

  test.each(titled(ALLOWED))('nothing hidden shows or changes when one %s', async (_, request) => {
    for (const [org, spell] of TURNS) {
      const before = hiddenFrom(org, rows);

      await expectSameAnswer(org, ...spell(request));
      rows = await everything(shared);

      expect(hiddenFrom(org, rows)).toEqual(before);
    }
  });

  test('each ends up with what it would have had alone', async () => {
    for (const [org] of TURNS) {
      for (const [type, include] of Object.entries(TYPES)) {
        const url = `/${type}?include=${include}`;

        expect(await asTenant(shared, org).get(url)).toEqual(
          await asTenant(alone[org], org).get(url),
        );
      }
    }

    expect(rows.filter(({ type }) => type === 'notes').map(({ id }) => id)).toEqual([
      'a1',
      'a2',
      'a3',
      'b1',
      'b2',
      'b3',
    ]);
  });
});
