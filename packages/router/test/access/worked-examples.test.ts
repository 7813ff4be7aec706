import { createRouter } from '@resourcery/router';
import { testClient } from '@resourcery/testing';

import { describeEachStore } from '../../../testing/test/support/databases';
import { runExample } from '../controllers/doc-examples';
import { controllerOf } from '../controllers/support';
import { idsOf, many, one, serve } from '../support/serve';
import { resource } from './support/worlds';

const example = (heading) => runExample('access.md', heading);

describeEachStore("the manual's organisations, members and roles", (backend) => {
  const { serveOrgs, User } = example('Organisations, members and roles');
  const callers: Record<string, ReturnType<typeof testClient> & { id: string }> = {};
  let router;
  let org;

  const join = (user, role, to = org) => ({
    data: resource('memberships', undefined, { role, org: to, user: one('users', user.id) }),
  });
  const project = () => ({ data: resource('projects', undefined, { name: 'Site', org }) });

  async function found(founder) {
    const data = resource('orgs', undefined, { name: 'Acme' });

    return one('orgs', (await founder.post('/orgs', { data })).body.data.id);
  }

  async function membershipOf(user) {
    return idsOf(await user.get(`/memberships?filter[user]=${user.id}`))[0];
  }

  beforeAll(async () => {
    const store = await backend.createStore();
    let opened;

    router = await serveOrgs(
      { prepare: store.prepare?.bind(store), open: (schemas) => (opened = store.open(schemas)) },
      async (id) => id && { id },
    );

    // Nobody signs up through this API, so the users go straight into its store.
    const connection = await opened;
    const schema = connection.layout.schemas.find(({ model }) => model === User);
    const session = await connection.begin({ writes: true, primary: true, timeout: 30_000 });

    for (const name of ['owner', 'editor', 'viewer', 'stranger']) {
      const id = crypto.randomUUID();

      await session.insert(id, { schema, values: { name, email: `${name}@example.test` } });
      callers[name] = { ...testClient(router, { headers: { authorization: id } }), id };
    }

    await session.commit();

    org = await found(callers.owner);

    for (const role of ['editor', 'viewer']) {
      expect((await callers.owner.post('/memberships', join(callers[role], role))).status).toBe(
        201,
      );
    }
  });

  afterAll(() => router.close());

  test.each([
    ['owner', [200, 201, 200]],
    ['editor', [200, 201, 403]],
    ['viewer', [200, 403, 403]],
    ['stranger', [404, 404, 404]],
  ])('lets the %s read, add a project and rename as the role allows', async (name, statuses) => {
    const url = `/orgs/${org.data.id}`;
    const responses = [
      await callers[name].get(url),
      await callers[name].post('/projects', project()),
      await callers[name].patch(url, { data: resource('orgs', org.data.id, { name: 'Ace' }) }),
    ];

    expect(responses.map(({ status }) => status)).toEqual(statuses);
  });

  test('lets nobody raise her own role', async () => {
    const { viewer, stranger } = callers;
    const id = await membershipOf(viewer);
    const hers = await found(stranger);
    const moved = many('memberships', await membershipOf(stranger));
    const responses = [
      await viewer.post('/memberships', join(viewer, 'owner')),
      await viewer.patch(`/memberships/${id}`, {
        data: resource('memberships', id, { role: 'owner' }),
      }),
      await stranger.post('/memberships', join(stranger, 'owner')),
      await stranger.post(`/orgs/${org.data.id}/relationships/memberships`, moved),
      await stranger.post(
        `/orgs/${hers.data.id}/relationships/memberships`,
        many('memberships', id),
      ),
    ];

    expect(responses.map(({ status }) => status)).toEqual([403, 403, 404, 404, 404]);
  });

  test('shows no email, lets a member leave, and lets her remove nobody else', async () => {
    const { owner, editor } = callers;

    expect((await editor.get('/users')).text).not.toContain('example.test');
    expect((await editor.delete(`/memberships/${await membershipOf(owner)}`)).status).toBe(403);
    expect((await editor.delete(`/memberships/${await membershipOf(editor)}`)).status).toBe(204);
    expect(idsOf(await editor.get('/projects'))).toEqual([]);
  });
});

describeEachStore('the recipe for limiting what an update may lead to', (backend) => {
  test('keeps a draft from being published, and lets a post be withdrawn', async () => {
    const { Post, PostController } = example('Limiting what an update may lead to');
    const ownDrafts = PostController.prototype.ownDrafts;

    PostController.prototype.ownDrafts = (context) => context.user.isAdmin ?? ownDrafts(context);

    const { client } = await serve({
      resources: [Post],
      controllers: [PostController],
      store: await backend.createStore(),
    });
    const [author, admin] = [client.as({ id: 1 }), client.as({ id: 1, isAdmin: true })];
    const change = async (caller, fields) =>
      (await caller.patch('/posts/1', { data: resource('posts', '1', fields) })).status;

    await author.post('/posts', { data: resource('posts', undefined, { authorId: 1 }) });

    expect(await change(author, { state: 'published' })).toBe(403);
    expect(await change(author, { authorId: 2 })).toBe(403);
    expect(await change(admin, { state: 'published' })).toBe(200);
    expect(await change(author, { state: 'draft' })).toBe(200);
  });
});

test.each([
  ['missing', 'no method of that name'],
  ['scope', 'a method of its own'],
])('scopeAfterUpdate: "%s" is refused at start-up', async (scopeAfterUpdate, message) => {
  const { Post } = example('Limiting what an update may lead to');
  const controllers = [controllerOf(Post, { scopeAfterUpdate }, { scope: () => true })];

  await expect(createRouter({ resources: [Post], controllers })).rejects.toThrow(message);
});

test('the recipe for scopes that grant on null publishes nothing of a deleted team', async () => {
  const { Team, Document, DocumentController } = example('Scopes that grant on null');
  const { client } = await serve({
    resources: [Team, Document],
    controllers: [DocumentController],
  });
  const member = client.as({ teamId: 1 });

  await member.post('/teams', { data: { type: 'teams' } });

  expect(
    (
      await member.post('/documents', {
        data: resource('documents', undefined, { team: one('teams', 1) }),
      })
    ).status,
  ).toBe(201);
  expect((await member.delete('/teams/1')).status).toBe(204);
  expect(idsOf(await client.as({ teamId: 2 }).get('/documents'))).toEqual([]);
});

test('the recipe for closing a many-to-many raises no warning, and stops a user from joining', async () => {
  const warnings = [];
  const { client } = await serve({
    resources: Object.values(example('Closing a many-to-many')),
    onWarning: (warning) => warnings.push(warning),
  });

  await client.post('/teams', { data: { type: 'teams' } });
  await client.post('/users', { data: { type: 'users' } });

  expect(warnings).toEqual([]);
  expect((await client.post('/users/1/relationships/teams', many('teams', 1))).status).toBe(403);
  expect((await client.post('/teams/1/relationships/members', many('users', 1))).status).toBe(204);
});
