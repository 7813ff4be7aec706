import { testClient } from '@resourcery/testing';

import { describeEachStore } from '../../../testing/test/support/databases';
import { runExample } from '../controllers/doc-examples';
import { idsOf, includedOf, many, one, serve } from '../support/serve';

// The code under test is read from the manual itself.
const { serveTenants } = runExample('access.md', 'Multi-tenancy');
const { Folder, Note, NoteController } = runExample('access.md', 'Soft delete');

const ACCOUNTS = { ann: { id: 1, orgs: ['acme'] }, bob: { id: 2, orgs: ['acme', 'bolt'] } };

describeEachStore('the recipe for multi-tenancy', (backend) => {
  let router;
  let ann;
  let bob;
  let project;

  beforeAll(async () => {
    router = await serveTenants(await backend.createStore(), async (token) => ACCOUNTS[token]);
    [ann, bob] = ['ann', 'bob'].map((authorization) =>
      testClient(router, { headers: { authorization } }),
    );
    project = (await bob.post('/orgs/bolt/projects', { data: { type: 'projects' } })).body.data;
  });

  afterAll(() => router.close());

  test('lets only members into an organisation', async () => {
    expect((await testClient(router).get(project.links.self)).status).toBe(401);
    expect((await ann.get(project.links.self)).status).toBe(404);
    expect((await bob.get(project.links.self)).status).toBe(200);
  });

  test('keeps the organisations apart even for a member of both', async () => {
    const task = {
      data: { type: 'tasks', relationships: { project: one('projects', project.id) } },
    };

    expect(idsOf(await bob.get('/orgs/acme/projects'))).toEqual([]);
    expect((await bob.delete(`/orgs/acme/projects/${project.id}`)).status).toBe(404);
    expect((await bob.post('/orgs/acme/tasks', task)).status).toBe(404);
    expect((await bob.post('/orgs/bolt/tasks', task)).status).toBe(201);
  });

  test('gives an atomic operation the same organisation', async () => {
    await ann.operations([{ op: 'add', data: { type: 'tasks' } }], '/orgs/acme/operations');

    expect((await bob.get('/orgs/acme/tasks')).body.meta.count).toBe(1);
    expect((await bob.get('/orgs/bolt/tasks?filter[project][exists]=false')).body.meta.count).toBe(
      0,
    );
  });

  test("lets no client set or filter by a row's organisation", async () => {
    const data = { type: 'projects', attributes: { org: 'bolt' } };

    expect((await ann.post('/orgs/acme/projects', { data })).status).toBe(422);
    expect((await ann.get('/orgs/acme/projects?filter[org]=bolt')).status).toBe(400);
  });
});

describeEachStore('the recipe for soft delete', (backend) => {
  let user;
  let admin;

  beforeAll(async () => {
    const { client } = await serve({
      resources: [Folder, Note],
      controllers: [NoteController],
      store: await backend.createStore(),
    });

    [user, admin] = [client.as({}), client.as({ isAdmin: true })];

    await user.post('/folders', { data: { type: 'folders' } });
    for (let count = 0; count < 3; count++) {
      await user.post('/folders/1/notes', { data: { type: 'notes' } });
    }

    await user.delete('/notes/1');
    await user.delete('/notes?filter[id]=2');
  });

  test('hides a deleted row on every path', async () => {
    expect((await user.get('/notes')).body).toMatchObject({
      data: [{ id: '3' }],
      meta: { count: 1 },
    });
    expect((await user.get('/notes/1')).status).toBe(404);
    expect((await user.delete('/notes/1')).status).toBe(404);
    expect((await user.post('/notes/1/restore')).status).toBe(404);
    expect(includedOf(await user.get('/folders/1?include=notes'))).toEqual(['notes/3']);
    expect(idsOf(await user.get('/folders?filter[notes]=1,2'))).toEqual([]);
  });

  test('keeps the row and its links, for an administrator to restore', async () => {
    await user.patch('/folders/1/relationships/notes', many('notes'));

    expect(idsOf(await admin.get('/notes?filter[deletedAt][exists]=true'))).toEqual(['1', '2']);
    expect((await admin.post('/notes/1/restore')).status).toBe(200);
    expect(idsOf(await user.get('/folders/1/notes'))).toEqual(['1']);
  });
});
