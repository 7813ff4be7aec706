import { many, one, serve } from '../../support/serve';
import { ADMIN, office } from './office';

/** A resource object. Fields that have a `data` member are its relationships. */
export function resource(type, id, fields = {}) {
  const entries = Object.entries(fields);
  const isLinkage = ([, value]) => value?.data !== undefined;

  return {
    type,
    id,
    attributes: Object.fromEntries(entries.filter((entry) => !isLinkage(entry))),
    relationships: Object.fromEntries(entries.filter(isLinkage)),
  };
}

/** Linkage to resources of several types, each given as `type/id`. */
export const mixed = (...names) => ({
  data: names.map((name) => ({ type: name.split('/')[0], id: name.split('/')[1] })),
});

const add = (data) => ({ op: 'add', data });
const update = (data) => ({ op: 'update', data });
const link = (type, id, relationship, { data }) => ({
  op: 'add',
  ref: { type, id, relationship },
  data,
});

/** On a store without polymorphic relationships, a subject is a person, and a pin is a note. */
function polymorphicLinks({ lacks }) {
  const holdsAny = !lacks['polymorphic relationships'];

  return {
    teamSubject: (id) => (holdsAny ? one('teams', id) : one('people', id)),
    pins: (note, ...assets) => mixed(note, ...(holdsAny ? assets : [])),
  };
}

/** All that a tenant can see. Its ids start with its name. */
function visibleRows(backend, me) {
  const { teamSubject, pins } = polymorphicLinks(backend);
  const row = (type, number, fields) => add(resource(type, me + number, { org: me, ...fields }));
  const first = one('people', `${me}1`);
  const team = one('teams', `${me}1`);

  return [
    row('people', 1, { name: 'Ann' }),
    row('people', 2, { name: 'Bob' }),
    row('people', 3, { name: 'Cy', boss: first }),
    row('desks', 1, { owner: first }),
    row('desks', 2),
    row('teams', 1, { name: 'Red', members: many('people', `${me}1`, `${me}2`) }),
    row('teams', 2, { name: 'Blue' }),
    row('notes', 1, { text: 'one', author: first, subject: teamSubject(`${me}1`) }),
    row('notes', 2, { text: 'two', author: first, sealed: true }),
    row('notes', 3, { text: 'three' }),
    row('assets', 1, { name: 'Chair', team }),
    row('safes', 2, { name: 'Till', team }),
    row('laptops', 3, { name: 'Slim' }),
    link('teams', `${me}1`, 'pins', pins(`notes/${me}1`, `laptops/${me}3`)),
  ];
}

/** What a tenant must never learn of: values of unreadable fields, and links to hidden rows. */
function secrets(backend, me, them) {
  const { teamSubject, pins } = polymorphicLinks(backend);
  const change = (type, number, fields) => update(resource(type, me + number, fields));
  const stranger = one('people', `${them}1`);
  const theirTeam = one('teams', `${them}1`);

  return [
    add(resource('safes', `${me}4`, { org: me, classified: true, team: one('teams', `${me}2`) })),
    change('people', 1, { salary: 10 }),
    change('people', 2, { salary: 20, boss: stranger }),
    change('people', 3, { salary: 30 }),
    change('desks', 2, { owner: one('people', `${them}2`) }),
    change('notes', 1, { reviewer: one('people', `${me}2`) }),
    change('notes', 2, { subject: stranger }),
    change('notes', 3, { author: stranger, subject: teamSubject(`${them}1`) }),
    change('assets', 1, { cost: 1 }),
    change('safes', 2, { cost: 2 }),
    change('laptops', 3, { cost: 3, serial: 'X', team: theirTeam }),
    link('teams', `${me}1`, 'members', many('people', `${them}1`)),
    link('teams', `${me}2`, 'members', many('people', `${them}3`)),
    link('teams', `${me}1`, 'pins', pins(`notes/${them}1`, `laptops/${them}3`, `safes/${me}4`)),
  ];
}

async function world(backend, operations) {
  const { client, errors } = await serve({ ...office, store: await backend.createStore() });
  const seeded = await client.as(ADMIN).operations(operations);

  if (seeded.status !== 200) throw errors[0]?.error ?? new Error(seeded.text);

  return client;
}

/** A store in which one tenant is alone, and has no secrets. */
export const worldOfOne = (backend, me) => world(backend, visibleRows(backend, me));

/** A store with the tenants "a" and "b", whose rows are linked to each other in every way. */
export const sharedWorld = (backend) =>
  world(backend, [
    ...visibleRows(backend, 'a'),
    ...visibleRows(backend, 'b'),
    ...secrets(backend, 'a', 'b'),
    ...secrets(backend, 'b', 'a'),
  ]);

/** A client for a member of a tenant. */
export const asTenant = (client, org) => client.as({ id: `${org}1`, org });

/** A response in brief: its status, or else its primary ids and, after a plus, the included ones. */
export function gist({ status, body }) {
  if (status !== 200) return status;

  const ids = (data) => [data ?? []].flat().map(({ id }) => id);
  const included = ids(body.included).sort();

  return [...ids(body.data), ...(included.length > 0 ? ['+', ...included] : [])].join(' ');
}

/** Swaps the tenants in ids such as "a1", and in an `org`, anywhere in a JSON value. */
function swapped(value) {
  if (value === undefined) return value;

  const swap = (org) => (org === 'a' ? 'b' : 'a');

  return JSON.parse(JSON.stringify(value).replace(/\b[ab](?=\d)|(?<="org":")[ab]/g, swap));
}

/** Each tenant, with what turns a case that is written for "a" into its own. */
export const TURNS = [
  ['a', (value) => value],
  ['b', swapped],
];
