import { setImmediate } from 'node:timers/promises';

import { ConflictError } from '@resourcery/core';
import { CONTEXT, Controller, createRouter, type Context } from '@resourcery/router';
import { Container, Inject, Service } from 'typedi';

import { Comment, Post, Tag, User } from '../support/blog';
import { serve } from '../support/serve';

const resources = [User, Post, Comment, Tag];
const open = new Set();
const totals = { built: 0, destroyed: 0 };

@Service()
class Session {
  constructor(@Inject(CONTEXT) readonly context: Context) {
    open.add(this);
    totals.built++;
  }

  destroy() {
    open.delete(this);
    totals.destroyed++;

    if (this.context.user.failure === 'destroy') return Promise.reject(new Error('Cannot let go.'));

    return undefined;
  }
}

@Controller(Post)
class SessionController {
  static lastContext;

  constructor(private readonly session: Session) {
    if (session.context.user.failure === 'constructor') throw new Error('Cannot be built.');
  }

  async scope() {
    // Lets the other requests overtake this one.
    if (Number(this.session.context.user.id) % 3 === 0) await setImmediate();

    return true;
  }

  afterList(_, context) {
    const { user, meta } = (SessionController.lastContext = context);

    if (user.failure === 'refusal') throw new ConflictError('No.');
    if (user.failure === 'bug') throw new Error('Oops.');

    meta.caller = this.session.context.user.id;
  }
}

const registrations = () => [
  Container['instances'].length,
  Container.of()['services'].length,
  Container.handlers.length,
];

test('50,000 overlapping requests, failures among them, keep their callers apart and leave nothing', async () => {
  const failures = { 1: 'refusal', 2: 'bug', 3: 'constructor' };
  const outcomes = {};

  const router = await createRouter({
    resources,
    controllers: [SessionController],
    authenticate: ({ headers }) => ({
      id: headers.caller,
      failure: failures[Number(headers.caller) % 10],
    }),
    onError: () => undefined,
  });

  const before = registrations();
  let next = 0;

  async function work() {
    while (next < 50_000) {
      const caller = String(next++);
      const response = await router.fetch(
        new Request('http://localhost/posts', { headers: { caller } }),
      );
      const isMixedUp = response.ok && (await response.json()).meta.caller !== caller;
      const outcome = isMixedUp ? 'mixed up' : response.status;

      outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
    }
  }

  await Promise.all(Array.from({ length: 50 }, work));
  await router.close();

  expect(outcomes).toEqual({ 200: 35_000, 409: 5_000, 500: 10_000 });
  expect(totals).toEqual({ built: 50_000, destroyed: 50_000 });
  expect(open.size).toBe(0);
  expect(registrations()).toEqual(before);
}, 180_000);

test('a destroy that fails goes to onError, and leaves the response alone', async () => {
  const { client, errors } = await serve({ resources, controllers: [SessionController] });

  expect((await client.as({ id: 1, failure: 'destroy' }).get('/posts')).status).toBe(200);
  expect(errors).toMatchObject([{ error: { message: 'Cannot let go.' } }]);
});

test('a context that outlives its request builds nothing more', async () => {
  const { client } = await serve({ resources, controllers: [SessionController] });

  await client.as({ id: 1 }).get('/posts');

  expect(() => SessionController.lastContext.get(Session)).toThrow('The request has ended');
});
