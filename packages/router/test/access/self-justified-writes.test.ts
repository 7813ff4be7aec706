import { Attribute, ForbiddenError, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { describeEachStore } from '../../../testing/test/support/databases';
import { controllerOf } from '../controllers/support';
import { many, one, serve } from '../support/serve';
import { resource } from './support/worlds';

const ID = { type: 'string', client: 'required' } as const;

@Resource('users')
class User {
  @IdAttribute(ID) id;
  @ToMany(() => Membership, { inverse: 'user' }) memberships = [];
}

@Resource('orgs')
class Org {
  @IdAttribute(ID) id;
  @ToMany(() => Membership, { inverse: 'org' }) memberships = [];
  @ToMany(() => User) members = [];
  @ToOne(() => Org) parent = null;
}

@Resource('memberships')
class Membership {
  @IdAttribute(ID) id;
  @Attribute({ type: 'string' }) role;
  @Attribute({ type: 'string' }) note;
  @ToOne(() => Org) org = null;
  @ToOne(() => User) user = null;
}

const byOwner = (me) => ({ 'org.memberships': { any: { user: me, role: 'owner' } } });
const add = (data) => ({ op: 'add', data });
const update = (data) => ({ op: 'update', data });
const [acme, bolt] = [one('orgs', 'acme'), one('orgs', 'bolt')];

const membership = (id, user, org, role = 'owner') =>
  resource('memberships', id, { role, user: one('users', user), org });

const rule = (write) => (action, context) =>
  context.user.isAdmin === true || action === 'read' || write(context.user.id, action);

describeEachStore('a write as proof for itself', (backend) => {
  /** Ann owns acme, where Vi is a viewer. Eve owns bolt. */
  async function start({ scope = byOwner, hooks = {}, orgScope = () => true, orgHooks = {} } = {}) {
    const { client } = await serve({
      resources: [User, Org, Membership],
      controllers: [
        controllerOf(Membership, { upsert: true }, { scope: rule(scope), ...hooks }),
        controllerOf(Org, {}, { scope: rule(orgScope), ...orgHooks }),
      ],
      store: await backend.createStore(),
    });
    const admin = client.as({ isAdmin: true });

    const seeded = await admin.operations([
      ...['ann', 'eve', 'vi'].map((id) => add(resource('users', id))),
      ...['acme', 'bolt', 'empty'].map((id) => add(resource('orgs', id))),
      add(membership('ann', 'ann', acme)),
      add(membership('vi', 'vi', acme, 'viewer')),
      add(membership('eve', 'eve', bolt)),
    ]);

    expect(seeded.status).toBe(200);

    const [ann, eve, vi] = ['ann', 'eve', 'vi'].map((id) => client.as({ id }));
    const state = async () => (await admin.get('/memberships')).body.data;

    return { admin, ann, eve, vi, state };
  }

  const statusesOf = async (...requests) => {
    const statuses = [];

    for (const request of requests) statuses.push((await request()).status);

    return statuses;
  };

  const savingHooks = {
    create: ({ id, input }, { transaction }) =>
      transaction.save(Object.assign(new Membership(), input, { id })),
    update: ({ resource: row, input }, { transaction }) =>
      transaction.save(Object.assign(row, input)),
  };

  const applyingHook = { beforeUpdate: ({ resource: row, input }) => Object.assign(row, input) };

  describe.each([
    ['the router', {}],
    ['replaced operations', savingHooks],
    ['a hook that applies the input early', applyingHook],
  ])('stored by %s', (_, hooks) => {
    test('a stranger cannot make herself an owner, by any route', async () => {
      const { eve, state } = await start({ hooks });
      const before = await state();
      const data = membership('new', 'eve', acme);

      expect(
        await statusesOf(
          () => eve.post('/memberships', { data }),
          () => eve.post('/orgs/acme/memberships', { data }),
          () => eve.post('/users/eve/memberships', { data }),
          () => eve.put('/memberships/new', { data }),
          () => eve.operations([add(data)]),
          () => eve.operations([add(resource('orgs', 'decoy')), add(data)]),
        ),
      ).toEqual(Array(6).fill(403));
      expect(await state()).toEqual(before);
    });

    test('an owner cannot move her membership into another org, from either side', async () => {
      const { eve, state } = await start({ hooks });
      const before = await state();
      const data = membership('eve', 'eve', acme);
      const all = many('memberships', 'eve');

      expect(
        await statusesOf(
          () => eve.patch('/memberships/eve', { data }),
          () => eve.put('/memberships/eve', { data }),
          () => eve.patch('/memberships/eve/relationships/org', acme),
          () => eve.operations([update(data)]),
          () => eve.post('/orgs/acme/relationships/memberships', all),
          () => eve.patch('/orgs/empty', { data: resource('orgs', 'empty', { memberships: all }) }),
        ),
      ).toEqual(Array(6).fill(403));
      expect(await state()).toEqual(before);
    });

    test('a viewer may edit her own row, and cannot promote it', async () => {
      const scope = (me) => ({ or: [{ user: me, role: 'viewer' }, byOwner(me)] });
      const { vi } = await start({ scope, hooks });
      const change = (fields) => () =>
        vi.patch('/memberships/vi', { data: resource('memberships', 'vi', fields) });

      expect(await statusesOf(change({ role: 'owner' }), change({ note: 'Hi' }))).toEqual([
        403, 200,
      ]);
    });

    test('an owner adds a member, promotes her, and edits her own row', async () => {
      const { ann } = await start({ hooks });

      expect(
        await statusesOf(
          () => ann.post('/memberships', { data: membership('new', 'eve', acme, 'viewer') }),
          () => ann.patch('/memberships/new', { data: membership('new', 'eve', acme) }),
          () => ann.put('/memberships/ann', { data: membership('ann', 'ann', acme) }),
          () =>
            ann.patch('/memberships/ann', { data: resource('memberships', 'ann', { note: 'Me' }) }),
        ),
      ).toEqual([201, 200, 200, 200]);
    });
  });

  test('two moved rows cannot vouch for each other', async () => {
    const { eve } = await start();

    await eve.post('/memberships', { data: membership('twin', 'eve', bolt) });

    const both = many('memberships', 'eve', 'twin');

    expect((await eve.post('/orgs/acme/relationships/memberships', both)).status).toBe(403);
  });

  test('the read scope limits a move where the update scope is true', async () => {
    const { eve } = await start({
      hooks: {
        scope: (action, { user }) => user.isAdmin === true || action !== 'read' || byOwner(user.id),
      },
    });

    expect((await eve.patch('/memberships/eve/relationships/org', acme)).status).toBe(403);
  });

  test('a scope that throws refuses only the updates that change rows of its type', async () => {
    const { eve } = await start({
      scope: () => {
        throw new ForbiddenError('Only administrators change memberships.');
      },
    });
    const send =
      (...ids) =>
      () =>
        eve.patch('/orgs/bolt', {
          data: resource('orgs', 'bolt', { memberships: many('memberships', ...ids) }),
        });

    expect(await statusesOf(send('eve'), send('eve', 'vi'), send())).toEqual([200, 403, 403]);
  });

  test("a row's own values and first step count as written", async () => {
    const { eve } = await start({
      scope: (me) => ({ user: me }),
      orgScope: (me) => ({ members: me }),
    });
    const org = (id, member) => () =>
      eve.post('/orgs', { data: resource('orgs', id, { members: many('users', member) }) });

    expect(
      await statusesOf(
        () => eve.post('/memberships', { data: membership('new', 'eve', acme) }),
        org('hers', 'eve'),
        org('theirs', 'ann'),
      ),
    ).toEqual([201, 201, 403]);
  });

  test('a row that points at itself is not its own parent in the eyes of a scope', async () => {
    const { eve } = await start({ orgScope: (me) => ({ 'parent.members': me }) });
    const fields = { parent: one('orgs', 'loop'), members: many('users', 'eve') };

    expect((await eve.post('/orgs', { data: resource('orgs', 'loop', fields) })).status).toBe(403);
  });

  test('afterCreate can add the first owner, who is an owner from then on', async () => {
    const afterCreate = async ({ resource: org }, { user, transaction }) => {
      if (user.isAdmin) return;

      const fields = {
        id: 'first',
        org,
        role: 'owner',
        user: await transaction.get(User, user.id),
      };

      await transaction.save(Object.assign(new Membership(), fields));
    };
    const { eve } = await start({ orgHooks: { afterCreate } });
    const second = membership('second', 'ann', one('orgs', 'new'));

    expect((await eve.operations([add(resource('orgs', 'new')), add(second)])).status).toBe(200);
  });

  test('a batch creates an org and its first owner, and no owner beside one it has', async () => {
    const { eve } = await start({ scope: (me) => ({ or: [{ user: 'ann' }, byOwner(me)] }) });
    const found =
      (id, ...owners) =>
      () =>
        eve.operations([
          add(resource('orgs', id)),
          ...owners.map((user) => add(membership(`${id}-${user}`, user, one('orgs', id)))),
        ]);

    expect(await statusesOf(found('one', 'eve', 'vi'), found('two', 'ann', 'eve'))).toEqual([
      200, 403,
    ]);
  });

  test('an empty org is claimed later only under a scope that says so', async () => {
    const claim =
      ({ eve }, org) =>
      () =>
        eve.post('/memberships', { data: membership(org, 'eve', one('orgs', org)) });
    const strict = await start();
    const open = await start({
      scope: (me) => ({ or: [byOwner(me), { user: me, 'org.memberships': { size: 1 } }] }),
    });

    expect(
      await statusesOf(claim(strict, 'empty'), claim(open, 'empty'), claim(open, 'acme')),
    ).toEqual([403, 201, 403]);
  });
});
