import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import { Controller } from '@resourcery/router';

import { many, one, serve } from '../support/serve';

class Address {
  street = '';
}

@Resource('keepers')
export class Keeper {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string', required: true, description: 'As on the badge.' }) fullName;
  @Attribute({ type: 'string', writeOnly: true }) password = null;
  @Attribute({ type: 'string', hidden: true }) secretNote = 'none';
  @Attribute({ type: 'datetime', readOnly: true }) hiredAt = new Date(0);
  @Attribute({ type: 'date', immutable: true }) bornOn = null;
  @Attribute({ type: ['day', 'night'] }) shift = null;
  @Attribute({ type: 'decimal' }) wage = null;
  @Attribute({ type: 'bigint' }) steps = null;
  @Attribute({ type: 'number' }) height = null;
  @Attribute({ type: 'boolean' }) isActive = true;
  @Attribute({ type: 'uuid' }) badge = null;
  @Attribute({ type: 'json' }) settings = null;
  @Attribute({ type: ['string'] }) skills = [];
  @Attribute({ type: () => Address }) address = null;
  @ToMany(() => Animal, { inverse: 'keeper', replace: false }) animals = [];

  @ToMany(() => Animal, { needs: ['animals'] }) get namedAnimals() {
    return this.animals.filter(({ name }) => name);
  }

  @Attribute({ type: 'string' }) get initial() {
    return this.fullName[0];
  }
}

@Resource('animals')
export class Animal {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) name = null;
  @ToOne(() => Keeper, { inverse: 'animals', required: true }) keeper;
}

@Resource('guard-dogs')
export class GuardDog extends Animal {
  @Attribute({ type: 'integer' }) loudness = 1;
}

@Resource('notes')
export class Note {
  @IdAttribute({ type: 'string', client: 'required' }) id;
  @ToOne(() => [Keeper, Animal]) subject = null;
  @ToMany(() => [Keeper, Animal]) mentions = [];
  @ToOne(() => Keeper, { immutable: true, includable: false }) author = null;
}

@Resource('rules')
export class Rule {
  @IdAttribute({ type: 'integer' }) id;
}

@Controller(Keeper, { path: 'staff', actions: ['promote'], parameters: ['asOf'] })
class KeeperController {
  promote({ resource }) {
    resource.shift = 'day';
  }
}

@Controller(Note, { upsert: true, bulkDelete: true, pagination: 'cursor' })
class NoteController {}

@Controller(Rule, { stored: false })
class RuleController {
  list() {
    return [Object.assign(new Rule(), { id: 1 })];
  }
}

export const shelter = {
  resources: [Keeper, Animal, GuardDog, Note, Rule],
  controllers: [KeeperController, NoteController, RuleController],
};

export const fullKeeper = {
  type: 'keepers',
  attributes: {
    fullName: 'Ann Lee',
    password: 'hunter2',
    bornOn: '1990-02-28',
    shift: 'night',
    wage: '12.50',
    steps: '9007199254740993',
    height: 1.7,
    badge: '3b241101-e2bb-4255-8caf-4136c566a962',
    settings: { sizes: [1, null] },
    skills: ['first aid'],
    address: { street: 'Elm Street' },
  },
};

/** Serves keepers 1 and 2, animal 1, guard dog 2, and the note "1" about them. */
export async function serveShelter(options = {}) {
  const served = await serve({ ...shelter, ...options });
  const keeper = one('keepers', 1);

  const { status, text } = await served.client.operations(
    [
      fullKeeper,
      { type: 'keepers', attributes: { fullName: 'Bob Ray' } },
      { type: 'animals', attributes: { name: 'Tom' }, relationships: { keeper } },
      { type: 'guard-dogs', attributes: { name: 'Rex' }, relationships: { keeper } },
      {
        type: 'notes',
        id: '1',
        relationships: { subject: one('guard-dogs', 2), mentions: many('keepers', 1, 2) },
      },
    ].map((data) => ({ op: 'add', data })),
  );

  if (status !== 200) throw new Error(text);

  return served;
}
