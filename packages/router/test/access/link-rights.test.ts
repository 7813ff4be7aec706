import { defineResource } from '@resourcery/core';

import { describeEachStore } from '../../../testing/test/support/databases';
import { controllerOf } from '../controllers/support';
import { many, one, serve } from '../support/serve';
import { resource } from './support/worlds';

const id = { type: 'string', client: 'required' } as const;
const attributes = { owner: { type: 'string' } } as const;
const add = (data) => ({ op: 'add', data });

/** Everyone reads every row, and changes only her own. */
const scope = (action, { user }) =>
  user.isAdmin === true || action === 'read' || { owner: user.id };

async function start(backend, controllers, rows) {
  const { client } = await serve({
    resources: controllers.map(([model]) => model),
    controllers: controllers.map(([model, options, methods]) =>
      controllerOf(model, { upsert: !options?.operations, ...options }, { scope, ...methods }),
    ),
    store: await backend.createStore(),
  });
  const admin = client.as({ isAdmin: true });

  expect((await admin.operations(rows.map(add))).status).toBe(200);

  return { admin, eve: client.as({ id: 'eve' }) };
}

describeEachStore('a to-many whose members are deleted with their owner', (backend) => {
  const row = (type, name, owner, fields = {}) => resource(type, name, { owner, ...fields });

  function serveFiles(fileOptions = {}) {
    class File {}
    class Post {
      files = [];
    }

    defineResource(File, { type: 'files', id, attributes });
    defineResource(Post, {
      type: 'posts',
      id,
      attributes,
      toMany: { files: { target: () => File, onDelete: 'cascade' } },
    });

    return start(
      backend,
      [[Post], [File, fileOptions]],
      [row('posts', 'mine', 'eve'), row('files', 'hers', 'eve'), row('files', 'his', 'bob')],
    );
  }

  test('takes no member that the caller may not delete, by any route', async () => {
    const { eve } = await serveFiles();
    const files = many('files', 'hers', 'his');
    const [old, fresh] = ['mine', 'new'].map((name) => row('posts', name, 'eve', { files }));
    const responses = [
      await eve.post('/posts', { data: fresh }),
      await eve.put('/posts/new', { data: fresh }),
      await eve.put('/posts/mine', { data: old }),
      await eve.patch('/posts/mine', { data: old }),
      await eve.post('/posts/mine/relationships/files', files),
      await eve.patch('/posts/mine/relationships/files', files),
      await eve.operations([add(fresh)]),
    ];

    expect(responses.map(({ status }) => status)).toEqual(Array(7).fill(403));
    expect(responses[0].body.errors[0].detail).toContain('deleted with their owner');
    expect((await eve.delete('/posts/mine')).status).toBe(204);
    expect((await eve.get('/files')).body.meta.count).toBe(2);
  });

  test('takes her own, and keeps a member that somebody else has added', async () => {
    const { admin, eve } = await serveFiles();
    const url = '/posts/mine/relationships/files';

    await admin.post(url, many('files', 'his'));

    expect((await eve.post(url, many('files', 'his', 'hers'))).status).toBe(204);
    expect((await eve.patch(url, many('files', 'his'))).status).toBe(204);
  });

  test('takes only new members where their type has no delete', async () => {
    const { eve } = await serveFiles({ operations: ['read', 'create'] });
    const linked = await eve.post('/posts/mine/relationships/files', many('files', 'hers'));
    const created = await eve.post('/posts/mine/files', { data: row('files', 'new', 'eve') });

    expect([linked.status, created.status]).toEqual([403, 201]);
  });
});

// The type's name decides which side has the foreign key.
describe.each(['awards', 'badges'])('a one-to-one between %s and b-users', (badges) => {
  describeEachStore('with a far side that the caller may not write', (backend) => {
    const user = (name) => one('b-users', name);
    const badge = (name, holder) => resource(badges, name, { owner: 'eve', holder: user(holder) });

    function serveBadges(options, methods = {}) {
      class User {
        badge = null;
      }
      class Badge {
        holder = null;
      }

      defineResource(User, {
        type: 'b-users',
        id,
        attributes,
        toOne: { badge: { target: () => Badge, inverse: 'holder', ...options } },
      });
      defineResource(Badge, {
        type: badges,
        id,
        attributes,
        toOne: { holder: { target: () => User } },
      });

      return start(
        backend,
        [[User, {}, methods], [Badge]],
        [
          resource('b-users', 'bob', { owner: 'bob' }),
          resource('b-users', 'eve', { owner: 'eve' }),
          badge('hers', null),
        ],
      );
    }

    const fields = (action, { user: caller }) =>
      caller.isAdmin === true || action === 'read' || { except: ['badge'] };

    test.each([
      ['readOnly', { readOnly: true }, {}],
      ['immutable', { immutable: true }, {}],
      ['closed by a fields rule', {}, { fields }],
    ])("cannot be filled on another's row when it is %s", async (_, options, methods) => {
      const { eve } = await serveBadges(options, methods);
      const responses = [
        await eve.post(`/${badges}`, { data: badge('new', 'bob') }),
        await eve.put(`/${badges}/new`, { data: badge('new', 'bob') }),
        await eve.patch(`/${badges}/hers`, { data: badge('hers', 'bob') }),
        await eve.patch(`/${badges}/hers/relationships/holder`, user('bob')),
        await eve.operations([add(badge('new', 'bob'))]),
      ];

      expect(responses.map(({ status }) => status)).toEqual(Array(5).fill(403));
      expect((await eve.get('/b-users/bob/badge')).body.data).toBeNull();
    });

    test("cannot be emptied on another's row, and can be sent back as it is", async () => {
      const { admin, eve } = await serveBadges({}, { fields });
      const url = `/${badges}/hers/relationships/holder`;

      await admin.patch(url, user('bob'));

      expect((await eve.patch(url, user(null))).status).toBe(403);
      expect((await eve.patch(url, user('bob'))).status).toBe(204);
    });

    test("cannot be emptied on another's row by a new row that takes its relative", async () => {
      const { admin, eve } = await serveBadges({ immutable: true });
      const taker = (name, taken) => ({
        data: resource('b-users', name, { owner: 'eve', badge: one(badges, taken) }),
      });

      await admin.post(`/${badges}`, { data: badge('spare', null) });
      await admin.post('/b-users', {
        data: resource('b-users', 'cy', { owner: 'cy', badge: one(badges, 'hers') }),
      });

      expect((await eve.post('/b-users', taker('first', 'hers'))).status).toBe(403);
      expect((await eve.get('/b-users/cy/badge')).body.data.id).toBe('hers');
      expect((await eve.post('/b-users', taker('second', 'spare'))).status).toBe(201);
    });

    test('is filled on her own row when it is open', async () => {
      const { eve } = await serveBadges({});

      expect((await eve.post(`/${badges}`, { data: badge('new', 'eve') })).status).toBe(201);
    });
  });
});
