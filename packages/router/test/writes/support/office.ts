import { Attribute, IdAttribute, Resource, ToMany, ToOne, ValidationError } from '@resourcery/core';

import { serveWrites } from './requests';

@Resource('teams')
export class Team {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id;
  @Attribute({ type: 'string', unique: true }) name = null;
  @ToMany(() => Person, { inverse: 'team' }) members = [];
}

@Resource('people')
export class Person {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id;
  @Attribute({ type: 'string' }) name = null;
  @Attribute({ type: 'integer', validate: (age) => age >= 0 || 'Nobody is that young.' }) age = 0;
  @ToOne(() => Team, { inverse: 'members' }) team = null;
  @ToOne(() => Desk, { inverse: 'user' }) desk = null;
  @ToOne(() => Badge, { inverse: 'holder' }) badge = null;
  @ToOne(() => Person, { inverse: 'buddy' }) buddy = null;
  @ToOne(() => Person, { inverse: 'reports' }) manager = null;
  @ToMany(() => Person, { inverse: 'manager' }) reports = [];
  @ToMany(() => Person, { inverse: 'friends' }) friends = [];
  @ToMany(() => Skill, { inverse: 'people' }) skills = [];

  mail = null;

  @Attribute({ type: 'string', backing: 'mail' })
  get email() {
    return this.mail;
  }

  set email(address) {
    if (address === 'crash') throw new RangeError('The setter broke.');
    if (address !== null && !address.includes('@')) throw new ValidationError('Not an address.');

    this.mail = address;
  }
}

@Resource('desks')
export class Desk {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id;
  @ToOne(() => Person, { inverse: 'desk' }) user = null;
}

@Resource('badges')
export class Badge {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id;
  @ToOne(() => Person, { inverse: 'badge', required: true, onDelete: 'cascade' }) holder;
}

@Resource('skills')
export class Skill {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id;
  @ToMany(() => Person, { inverse: 'skills' }) people = [];
}

/** Serves an empty office, which has every shape of relationship. */
export const serveOffice = (options) =>
  serveWrites({ resources: [Team, Person, Desk, Badge, Skill], ...options });

const RELATIONSHIPS = {
  teams: 'members',
  people: 'team,desk,badge,buddy,manager,reports,friends,skills',
  desks: 'user',
  badges: 'holder',
  skills: 'people',
};

/** All that a client can read of the office: by `type/id`, the attributes and the ids linked. */
export async function stateOf({ client }) {
  const state = {};

  for (const [type, include] of Object.entries(RELATIONSHIPS)) {
    for (let url = `/${type}?include=${include}&page[size]=1000`; url;) {
      const { body } = await client.get(url);

      for (const { id, attributes, relationships } of body.data) {
        const links = Object.entries(relationships).map(([name, { data }]) => [
          name,
          [data ?? []].flat().map((member) => Number(member.id)),
        ]);

        state[`${type}/${id}`] = { ...attributes, ...Object.fromEntries(links) };
      }

      url = body.links.next;
    }
  }

  return state;
}
