import {
  Adder,
  Attribute,
  IdAttribute,
  Remover,
  Resource,
  Restore,
  Schema,
  Setter,
  ToMany,
  ToOne,
  Validate,
  ValidationError,
} from '@resourcery/core';

import { make } from '../support/blog';
import { faults } from '../support/outcomes';

@Resource('players')
class Player {
  @IdAttribute() id!: number;
  @ToOne(() => Team) team: Team | null = null;
}

@Resource('teams')
class Team {
  #motto = 'Onwards';
  history = new Map<string, number>();
  renamed?: boolean;

  @IdAttribute() id: number = 1;
  @Attribute() name: string = 'Reds';
  @Attribute({ type: 'json' }) kit = { colours: ['red'], since: new Date(0) };
  @Attribute() get motto(): string {
    return this.#motto;
  }
  set motto(motto: string) {
    this.#motto = motto;
  }
  @Attribute() size: number = 11;
  @ToMany(() => Player) players: Player[] = [];

  @Setter('name') rename(name: string) {
    this.history.set(this.name, 1);
    this.kit.colours.push(name);
    this.kit.since.setTime(5);
    this.name = name;
  }

  @Setter('size') resize(size: number) {
    if (size < 0) throw new ValidationError('Too small.');
    if (size === 13) throw new Error('A fault in the setter');

    this.size = size;
  }

  @Adder('players') sign(player: Player) {
    this.players.push(player);
    player.team = this;
  }
  @Remover('players') release(player: Player) {
    this.players.splice(this.players.indexOf(player), 1);
    player.team = null;
  }

  @Validate() fits() {
    return this.size < 100;
  }
}

const { deserializer } = new Schema(Team);

function league() {
  const [old, recruit] = [make(Player, { id: 1 }), make(Player, { id: 2 })];
  const team = new Team();
  team.sign(old);

  return { team, old, recruit };
}

const relationships = { players: { data: [{ type: 'players', id: '2' }] } };

test.each([
  ['a wrong type', 'big', 'must be a number'],
  ['a setter that refuses', -1, 'Too small.'],
  ['a setter that crashes', 13, 'A fault in the setter'],
  ['@Validate', 500, 'not valid'],
])(
  'after an update fails on %s, the instance and its relatives are as they were',
  async (_, size, message) => {
    const state = league();
    const { players } = state.team;
    const resource = {
      type: 'teams',
      id: '1',
      attributes: { name: 'Blues', motto: 'Back', size },
      relationships,
    };

    await expect(
      deserializer.update(state.team, resource, { resolve: () => state.recruit }),
    ).rejects.toThrow(message);

    expect(state).toStrictEqual(league());
    expect(state.team.motto).toBe('Onwards');
    expect(state.team.players).toBe(players);
  },
);

test('the same update changes all of them when it passes', async () => {
  const { team, old, recruit } = league();

  await deserializer.update(
    team,
    { type: 'teams', id: '1', attributes: { name: 'Blues', motto: 'Back' }, relationships },
    { resolve: () => recruit },
  );

  expect([team.history.size, team.kit.colours, team.motto, old.team]).toEqual([
    1,
    ['red', 'Blues'],
    'Back',
    null,
  ]);
  expect(recruit.team).toBe(team);
});

test('after a create fails, its relatives do not point at it', async () => {
  const { recruit } = league();
  const create = deserializer.create(
    { type: 'teams', attributes: { size: 500 }, relationships },
    { resolve: () => recruit },
  );

  expect(await faults(create)).toEqual(['422 /data']);
  expect(recruit.team).toBeNull();
});

describe('a #private value whose setter cannot be reversed', () => {
  class Login {
    #hash = 'hash(old)';

    @IdAttribute() id: number = 1;
    @Attribute({ writeOnly: true }) get password(): string {
      return this.#hash;
    }
    set password(password: string) {
      this.#hash = `hash(${password})`;
    }
    @Attribute() tries: number = 0;

    @Validate() isOpen() {
      return this.tries < 3;
    }

    static withHash<T extends Login>(login: T, hash: string) {
      login.#hash = hash;

      return login;
    }
  }

  class RestorableLogin extends Login {
    @Restore() static restore({ password, tries }: { password: string; tries: number }) {
      return Login.withHash(make(RestorableLogin, { tries }), password);
    }
  }

  const update = (login: Login, tries: number) =>
    new Schema(login.constructor).deserializer.update(login, {
      type: login.constructor.name,
      id: '1',
      attributes: { password: 'new', tries },
    });

  test('is safe with @Restore', async () => {
    const login = new RestorableLogin();

    expect(await faults(update(login, 5))).toEqual(['422 /data']);
    expect(login.password).toBe('hash(old)');

    await update(login, 1);
    expect(login.password).toBe('hash(new)');
  });

  test('is reported with the fix without it, and never left wrong in silence', async () => {
    await expect(update(new Login(), 5)).rejects.toThrow(
      /^Login\.password could not be put back.*@Restore/,
    );
  });
});
