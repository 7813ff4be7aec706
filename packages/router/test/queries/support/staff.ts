import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { many, one, serve } from '../../support/serve';

@Resource('teams')
export class Team {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) name;
  @ToMany(() => Person, { inverse: 'team' }) members = [];
  @ToMany(() => [Person, Skill]) favourites = [];
}

@Resource('people')
export class Person {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string', filterable: { match: true } }) name;
  @Attribute({ type: 'integer' }) age;
  @Attribute({ type: 'boolean' }) isActive;
  @Attribute({ type: 'decimal' }) wage;
  @Attribute({ type: 'date' }) bornOn;
  @Attribute({ type: 'datetime' }) seenAt;
  @Attribute({ type: ['day', 'night'] }) shift;
  @Attribute({ type: ['string'] }) nicknames;
  @Attribute({ type: 'json' }) notes;
  @Attribute({ type: 'string', filterable: false, sortable: false }) motto;
  @Attribute({ type: 'string', writeOnly: true }) password;
  @Attribute({ type: 'string', hidden: true }) salt;
  @ToOne(() => Team, { inverse: 'members' }) team = null;
  @ToMany(() => Skill, { inverse: 'people' }) skills = [];

  @Attribute({ type: 'integer' }) get nameLength() {
    return this.name?.length ?? null;
  }
}

@Resource('skills')
export class Skill {
  @IdAttribute({ type: 'string', client: 'required' }) id;
  @Attribute({ type: 'string' }) name;
  @ToMany(() => Person, { inverse: 'skills' }) people = [];
}

const PEOPLE = [
  [{ name: 'Lisa', age: 8, isActive: true, wage: '0.50' }, 1, 'sax', 'go'],
  [{ name: 'Nelson', age: 12, isActive: false }, 1, 'go'],
  [{ name: 'Simpson, Homer', age: 39, isActive: true, wage: '12345678901234567.89' }, 2, 'a,b'],
  [{ name: "O'Hanson", age: 20 }, 1],
  [{ name: 'eq:null', age: 20, isActive: false }, 2, 'go'],
  [{ name: null, age: null }, null],
];

/** Creates resources in one request. */
export async function seed({ client, errors }, resources) {
  const response = await client.operations(resources.map((data) => ({ op: 'add', data })));

  if (response.status !== 200) throw errors[0]?.error ?? new Error(response.text);
}

/** Serves six people. Red (1) has 1, 2 and 4, Blue (2) has 3 and 5, and Green (3) has nobody. */
export async function serveStaff({ lacks = {}, ...options } = {}) {
  const served = await serve({ resources: [Team, Person, Skill], ...options });
  const favourites = many('people', 1, 2, 3);

  if (!lacks['polymorphic relationships']) {
    favourites.data.push(...many('skills', 'go', 'sax').data);
  }

  await seed(served, [
    ...['Red', 'Blue'].map((name) => ({ type: 'teams', attributes: { name } })),
    ...['sax', 'go', 'a,b'].map((id) => ({ type: 'skills', id, attributes: { name: id } })),
    ...PEOPLE.map(([attributes, team, ...skills]) => ({
      type: 'people',
      attributes,
      relationships: { team: one('teams', team), skills: many('skills', ...skills) },
    })),
    { type: 'teams', attributes: { name: 'Green' }, relationships: { favourites } },
  ]);

  return served;
}

/** The ids of a response's primary data as numbers, or its text if it is a refusal. */
export const numbersOf = ({ body, text }) => body.data?.map(({ id }) => Number(id)) ?? text;

/** The item cursors of a response. */
export const cursorsOf = ({ body }) => body.data.map(({ meta }) => meta.page.cursor);

/** The responses from one URL on, along a link. */
export async function walk(client, start, link = 'next') {
  const pages = [];

  for (let url = start; url; url = pages.at(-1).body.links[link]) {
    if (pages.push(await client.get(url)) > 200) throw new Error(`${start} never ends.`);
    if (pages.at(-1).status !== 200) throw new Error(`${url}: ${pages.at(-1).text}`);
  }

  return pages;
}
