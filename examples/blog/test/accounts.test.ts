import Sqlite from 'better-sqlite3';

import { RunningBlog } from './running-blog';

const PASSWORD = 'correct horse battery';
const blog = new RunningBlog();

let ann;

beforeAll(async () => {
  await blog.start();
  ann = await blog.join('ann', PASSWORD);
});

afterAll(() => blog.remove());

function storedHash(name) {
  const database = new Sqlite(blog.file, { readonly: true });
  const hash = database.prepare('select password_hash from users where name = ?').pluck().get(name);

  database.close();

  return hash;
}

const change = ({ id, token }, attributes) =>
  blog.send(`PATCH /users/${id}`, { token, data: { type: 'users', id, attributes } });

test('a password is hashed once, and survives a restart and an unrelated PATCH', async () => {
  const hash = storedHash('ann');

  expect(hash).toMatch(/^scrypt:[0-9a-f]{32}:[0-9a-f]{64}$/);

  await blog.stop();
  await blog.start();

  expect((await change(ann, { email: 'ann@example.org' })).status).toBe(200);
  expect(storedHash('ann')).toBe(hash);
  expect((await blog.signIn('ann', PASSWORD)).status).toBe(201);
  expect((await blog.signIn('ann', hash)).status).toBe(401);
});

test('a user can change its own password, and nobody else can', async () => {
  const bob = await blog.join('bob', 'the first password');
  const attributes = { password: 'the second password' };

  expect((await change({ id: bob.id }, attributes)).status).toBe(403);
  expect((await change({ id: bob.id, token: ann.token }, attributes)).status).toBe(403);
  expect((await change(bob, attributes)).status).toBe(200);

  expect((await blog.signIn('bob', 'the first password')).status).toBe(401);
  expect((await blog.signIn('bob', 'the second password')).status).toBe(201);
});

test('neither a password nor its hash is in any response', async () => {
  const { token } = ann;

  await blog.send('POST /posts?include=author', {
    token,
    data: { type: 'posts', attributes: { text: 'Hi' } },
  });

  for (const path of ['/users', `/users/${ann.id}`, '/posts/1/author', '/posts?include=author']) {
    expect((await blog.send(`GET ${path}`, { token })).status).toBe(200);
  }

  for (const name of ['password', 'passwordHash']) {
    for (const query of [
      `fields[users]=${name}`,
      `sort=${name}`,
      `filter[${name}][startswith]=s`,
    ]) {
      expect((await blog.send(`GET /users?${query}`, { token })).status).toBe(400);
    }
  }

  expect((await change(ann, { password: 'tiny pass' })).status).toBe(422);
  expect((await change(ann, { password: [PASSWORD] })).status).toBe(422);

  const transcript = blog.transcript.join();

  expect(transcript).toContain('ann@example');

  for (const secret of [PASSWORD, 'tiny pass', ...storedHash('ann').split(':')]) {
    expect(transcript).not.toContain(secret);
  }
});

test('only users see email addresses', async () => {
  const read = async (caller) => (await blog.send(`GET /users/${ann.id}`, caller)).data.attributes;

  expect(await read(ann)).toHaveProperty('email');
  expect(await read()).not.toHaveProperty('email');
  expect((await blog.send('GET /users?filter[email][startswith]=a')).status).toBe(403);
});

test('a name that nobody has gets the answer of a wrong password', async () => {
  expect(await blog.signIn('nobody', PASSWORD)).toEqual(await blog.signIn('ann', 'wrong'));
});

test('a token that was altered, or is an hour old, is refused', async () => {
  const statusWith = async (token) => (await blog.send('GET /posts', { token })).status;

  expect(await statusWith(ann.token)).toBe(200);
  expect(await statusWith(ann.token.replace('.', '.9'))).toBe(401);
  expect(await statusWith('nonsense')).toBe(401);

  blog.now = new Date('2030-01-01T13:00:00Z');

  expect(await statusWith(ann.token)).toBe(401);
});
