import {
  Adder,
  Extender,
  IdAttribute,
  Remover,
  Resource,
  Schema,
  ToMany,
  ToOne,
  ValidationError,
  type ResourceIdentifier,
} from '@resourcery/core';

import { make, User } from '../support/blog';
import { faults } from '../support/outcomes';

const people = [0, 1, 2, 3].map((id) => make(User, { id }));
const resolve = async ({ id }: ResourceIdentifier) => people[Number(id)];
const one = (id: number) => ({ data: { type: 'users', id: String(id) } });
const many = (...ids: number[]) => ({ data: ids.map((id) => one(id).data) });
const idsOf = (users: Iterable<User>) => [...users].map(({ id }) => id);

@Resource('clubs')
class Club {
  calls: string[] = [];
  #elders = [people[1]!];

  @IdAttribute() id: number = 1;
  @ToOne(() => User, { required: true }) chair: User | null = people[1]!;
  @ToOne(() => User) host: User | null = people[1]!;
  @ToOne(() => User, { immutable: true }) founder: User | null = people[1]!;
  @ToOne(() => User, { readOnly: true }) auditor: User | null = people[1]!;
  @ToMany(() => User) guests = [people[1]!];
  @ToMany(() => User) fans = new Set([people[1]!]);
  @ToMany(() => User, { replace: false }) donors = [people[1]!];
  @ToMany(() => User) members = [people[1]!];
  @ToMany(() => User) get elders(): User[] {
    return [...this.#elders];
  }

  @Adder('elders') honour(user: User) {
    this.#elders.push(user);
  }

  @Adder('members') join(user: User) {
    if (user.id === 0) throw new ValidationError('This user is banned.');

    this.calls.push(`join ${user.id}`);
    this.members.push(user);
  }

  @Extender('members') joinAll(users: User[]) {
    this.calls.push(`joinAll ${idsOf(users)}`);
    this.members.push(...users);
  }

  @Remover('members') async leave(user: User) {
    await Promise.resolve();
    this.calls.push(`leave ${user.id}`);
    this.members = this.members.filter((member) => member !== user);
  }
}

const { deserializer } = new Schema(Club);
const update = (relationships: object) =>
  deserializer.update(new Club(), { type: 'clubs', id: '1', relationships }, { resolve });

test('resolve supplies the relatives, each once, and a Set stays a Set', async () => {
  const club = await update({ host: one(2), guests: many(3, 2, 3), fans: many(2) });

  expect(club.host).toBe(people[2]);
  expect(idsOf(club.guests)).toEqual([3, 2]);
  expect(club.fans).toEqual(new Set([people[2]]));
});

test('without resolve, relatives stay identifiers', async () => {
  const club = await deserializer.create({
    type: 'clubs',
    relationships: { chair: { data: { type: 'users', id: 2 } } },
  });

  expect(club.chair).toEqual({ type: 'users', id: '2' });
});

test.each([[null], [[]]])('%j clears either kind of relationship', async (data) => {
  expect(await update({ host: { data }, guests: { data } })).toMatchObject({
    host: null,
    guests: [],
  });
});

test.each([
  [[1], []],
  [[1, 2], ['join 2']],
  [[1, 2, 3], ['joinAll 2,3']],
  [[2], ['leave 1', 'join 2']],
  [[], ['leave 1']],
])('replacing [1] by %j calls %j', async (ids, calls) => {
  const club = await update({ members: many(...ids) });

  expect(club.calls).toEqual(calls);
  expect(idsOf(club.members)).toEqual(ids);
});

test('a private collection with only an adder can grow, but not shrink', async () => {
  expect(idsOf((await update({ elders: many(1, 2, 3) })).elders)).toEqual([1, 2, 3]);
  expect(await faults(update({ elders: many() }))).toEqual(['403 /data/relationships/elders']);
});

test('a locked relationship can be sent back as it is', async () => {
  expect(
    (await update({ founder: one(1), auditor: one(1), donors: many(1), host: one(2) })).host,
  ).toBe(people[2]);
});

test.each([
  [
    { host: one(9), guests: many(1, 8) },
    ['404 /data/relationships/host/data', '404 /data/relationships/guests/data/1'],
  ],
  [{ members: many(1, 0) }, ['422 /data/relationships/members']],
  [{ chair: { data: null } }, ['422 /data/relationships/chair']],
  [{ rival: one(1) }, ['422 /data/relationships/rival']],
  [
    { founder: one(2), auditor: one(2), donors: many() },
    ['founder', 'auditor', 'donors'].map((name) => `403 /data/relationships/${name}`),
  ],
  [
    { guests: { data: [{ type: 'posts', id: '1' }] } },
    ['409 /data/relationships/guests/data/0/type'],
  ],
  [
    { host: many(1), guests: one(1) },
    ['400 /data/relationships/host/data', '400 /data/relationships/guests/data'],
  ],
  [{ guests: { links: { related: '/x' } } }, ['400 /data/relationships/guests']],
  [{ host: { data: { type: 'users', lid: 'a' } } }, ['400 /data/relationships/host/data']],
])('%j is refused', async (relationships, expected) => {
  expect(await faults(update(relationships))).toEqual(expected);
});

test('a required relationship must be given on create', async () => {
  expect(await faults(deserializer.create({ type: 'clubs' }))).toEqual([
    '422 /data/relationships/chair',
  ]);
});
