import {
  Attribute,
  defineResource,
  IdAttribute,
  Resource,
  Schema,
  Setter,
  ToMany,
  ToOne,
  ValidationError,
} from '@resourcery/core';

import { make, User } from '../support/blog';
import { faults } from '../support/outcomes';

describe('marking members with decorators', () => {
  @Resource('notes')
  class Note {
    stored = { title: '', colour: '', owner: null as User | null };

    @IdAttribute() id: number = 1;
    @Attribute() text: string = '';
    unmarked = 'never sent';

    @Attribute() get title(): string {
      return this.stored.title;
    }
    set title(title: string) {
      this.stored.title = title.trim();
    }

    @Attribute() get length(): number {
      return this.text.length;
    }
    @Attribute({ name: 'loud' }) shout(): string {
      return this.text.toUpperCase();
    }

    @Attribute() colour(): string {
      return this.stored.colour;
    }

    @Setter('colour') async paint(colour: string) {
      await Promise.resolve();
      this.stored.colour = `#${colour}`;
    }

    @ToOne(() => User) owner(): User | null {
      return this.stored.owner;
    }
    @Setter('owner') giveTo(owner: User | null) {
      this.stored.owner = owner;
    }

    @ToMany(() => User) get readers(): User[] {
      return this.stored.owner ? [this.stored.owner] : [];
    }
  }

  const schema = new Schema(Note);
  const ada = make(User, { id: 7 });

  test('fields, accessor pairs and methods with a setter are written and read', async () => {
    const note = await schema.deserializer.create(
      {
        type: 'notes',
        attributes: { text: 'hi', title: ' Greeting ', colour: 'f00' },
        relationships: { owner: { data: { type: 'users', id: '7' } } },
      },
      { resolve: () => ada },
    );

    expect(note).toBeInstanceOf(Note);
    expect(note.stored).toEqual({ title: 'Greeting', colour: '#f00', owner: ada });

    expect(schema.serializer.resource(note)).toEqual({
      type: 'notes',
      id: '1',
      attributes: { text: 'hi', title: 'Greeting', length: 2, loud: 'HI', colour: '#f00' },
      relationships: {
        owner: { data: { type: 'users', id: '7' } },
        readers: { data: [{ type: 'users', id: '7' }] },
      },
    });
  });

  test('a getter or method with no setter is computed, and cannot be written', async () => {
    const computed = schema.fields.filter((field) => field.computed && field.readOnly);

    expect(computed.map(({ name }) => name)).toEqual(['length', 'loud', 'readers']);

    const create = schema.deserializer.create({
      type: 'notes',
      attributes: { length: 3, loud: 'X' },
      relationships: { readers: { data: [{ type: 'users', id: '7' }] } },
    });

    expect(await faults(create)).toEqual([
      '403 /data/attributes/length',
      '403 /data/attributes/loud',
      '403 /data/relationships/readers',
    ]);
  });

  test('a getter or a method can be the id, and the type defaults to the name of the class', () => {
    class Seat {
      @IdAttribute() get code(): string {
        return '12A';
      }
    }

    class Gate {
      @IdAttribute() number(): number {
        return 4;
      }
    }

    expect(new Schema(Seat).serializer.identifier(new Seat())).toEqual({ type: 'Seat', id: '12A' });
    expect(new Schema(Gate).serializer.identifier(new Gate())).toEqual({ type: 'Gate', id: '4' });
  });
});

describe('defineResource', () => {
  class Team {
    key?: string;
    log: string[] = [];
    members: User[] = [];
    captain: User | null = null;
    label = '';

    constructor(origin: string) {
      this.log.push(origin);
    }

    name() {
      return this.label;
    }
    rename(name: string) {
      this.label = name;
    }
    hire(user: User) {
      this.log.push('hire');
      this.members.push(user);
    }
    hireAll(users: User[]) {
      this.log.push('hireAll');
      this.members.push(...users);
    }
    fire(user: User) {
      this.log.push('fire');
      this.members.splice(this.members.indexOf(user), 1);
    }
    check() {
      if (this.label === 'bad') throw new ValidationError('Bad name.');
    }
  }

  defineResource(Team, {
    type: 'teams',
    id: { property: 'key', type: 'string', client: 'required' },
    attributes: { name: { type: 'string' } },
    toOne: { captain: { target: () => User } },
    toMany: { members: { target: () => User } },
    setters: { name: 'rename' },
    adders: { members: 'hire' },
    extenders: { members: 'hireAll' },
    removers: { members: 'fire' },
    validate: { check: {} },
    construct: () => new Team('construct'),
    restore: ({ key }) => Object.assign(new Team('restore'), { key }),
  });

  const { serializer, deserializer } = new Schema(Team);
  const users = (...ids: string[]) => ({ data: ids.map((id) => ({ type: 'users', id })) });
  const red = { type: 'teams', id: 'red' };

  test('records all that the decorators would', async () => {
    const team = await deserializer.create({
      ...red,
      attributes: { name: 'Red' },
      relationships: { members: users('1', '2') },
    });

    await deserializer.update(team, { ...red, relationships: { members: users('2', '3') } });

    expect(team.log).toEqual(['construct', 'hireAll', 'fire', 'hire']);
    expect(serializer.resource(team)).toEqual({
      ...red,
      attributes: { name: 'Red' },
      relationships: { captain: { data: null }, members: users('2', '3') },
    });

    expect(deserializer.read({ data: red })).toMatchObject({ key: 'red', log: ['restore'] });
    expect(
      await faults(deserializer.update(team, { ...red, attributes: { name: 'bad' } })),
    ).toEqual(['422 /data']);
  });
});
