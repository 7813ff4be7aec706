import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { controllerOf } from '../controllers/support';
import { many, one, serve } from '../support/serve';
import { resource } from './support/worlds';

const ID = { type: 'string', client: 'required' } as const;

@Resource('rooms')
class Room {
  @IdAttribute(ID) id;
  @ToOne(() => Thing, { inverse: 'guarding' }) guard = null;
  @ToMany(() => Thing, { inverse: 'allowedIn' }) allowed = [];
}

@Resource('things')
class Thing {
  @IdAttribute(ID) id;
  @Attribute({ type: 'boolean' }) isSecret = false;
  @Attribute({ type: 'string', unique: true }) code;
  @ToOne(() => Room, { onDelete: 'cascade' }) goesWith = null;
  @ToOne(() => Room, { onDelete: 'nullify' }) near = null;
  @ToOne(() => Room, { onDelete: 'restrict' }) boltedTo = null;
  @ToOne(() => Room, { inverse: 'guard', onDelete: 'nullify' }) guarding = null;
  @ToMany(() => Room, { inverse: 'allowed' }) allowedIn = [];
}

/** One room, and one thing that only the administrator can see. */
async function start(fields) {
  const scope = (_, { user }) => user.isAdmin || { isSecret: false };
  const { client } = await serve({
    resources: [Room, Thing],
    controllers: [controllerOf(Thing, { upsert: true }, { scope })],
  });
  const admin = client.as({ isAdmin: true });

  await admin.post('/rooms', { data: resource('rooms', 'hall') });
  await admin.post('/things', { data: resource('things', 'gem', { isSecret: true, ...fields }) });

  return { admin, guest: client.as({}) };
}

const hall = one('rooms', 'hall');

test('a unique value or an id shows that it is taken, and nothing of the row that has it', async () => {
  const { guest } = await start({ code: 'X1' });
  const byValue = await guest.post('/things', { data: resource('things', 'new', { code: 'X1' }) });
  const byId = await guest.post('/things', { data: resource('things', 'gem') });

  expect([byValue.status, byId.status]).toEqual([409, 409]);
  expect(byValue.text).not.toContain('gem');
  expect(byId.text).not.toContain('X1');
  expect((await guest.put('/things/gem', { data: resource('things', 'gem') })).status).toBe(404);
});

test('a cascade deletes hidden rows', async () => {
  const { guest, admin } = await start({ goesWith: hall });

  expect((await guest.delete('/rooms/hall')).status).toBe(204);
  expect((await admin.get('/things/gem')).status).toBe(404);
});

test('a delete empties the keys of hidden rows', async () => {
  const { guest, admin } = await start({ near: hall });

  expect((await guest.delete('/rooms/hall')).status).toBe(204);
  expect((await admin.get('/things/gem')).body.data.relationships.near.data).toBeNull();
});

test('a restrict shows that a hidden row is in the way, and not which', async () => {
  const { guest } = await start({ boltedTo: hall });
  const { status, text } = await guest.delete('/rooms/hall');

  expect(status).toBe(409);
  expect(text).not.toContain('gem');
});

test('a one-to-one that a hidden row holds cannot be taken, from either side', async () => {
  const { guest, admin } = await start({ guarding: hall });

  await guest.post('/things', { data: resource('things', 'dog') });

  expect((await guest.patch('/things/dog/relationships/guarding', hall)).status).toBe(403);
  expect((await guest.patch('/rooms/hall/relationships/guard', one('things', 'dog'))).status).toBe(
    403,
  );
  expect((await admin.get('/rooms/hall/guard')).body.data.id).toBe('gem');
});

test('each side of a many-to-many answers to its own rules', async () => {
  const { client } = await serve({
    resources: [Room, Thing],
    controllers: [controllerOf(Room, {}, { fields: (action) => action === 'read' })],
  });

  await client.post('/rooms', { data: resource('rooms', 'hall') });
  await client.post('/things', { data: resource('things', 'dog') });

  expect(
    (await client.post('/rooms/hall/relationships/allowed', many('things', 'dog'))).status,
  ).toBe(403);
  expect(
    (await client.post('/things/dog/relationships/allowedIn', many('rooms', 'hall'))).status,
  ).toBe(204);
});
