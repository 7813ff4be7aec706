import { CONTEXT, Controller } from '@resourcery/router';
import { memoryStore } from '@resourcery/store';
import { Inject } from 'typedi';

import { Comment, Post, serveBlog, Tag, User } from '../support/blog';
import { idsOf, serve } from '../support/serve';

const nobody = () => false;

@Controller(User)
class Users {
  @Inject(CONTEXT) context;

  constructor() {
    Object.assign(this, { scope: nobody });
  }
}

test('a rule that a per-request controller holds as a property is never skipped', async () => {
  const store = memoryStore();
  const open = await serveBlog({ store });
  const { client, errors } = await serve({
    resources: [User, Post, Comment, Tag],
    controllers: [Users],
    store,
  });

  expect((await client.get('/posts?include=author')).status).toBe(500);
  expect((await client.delete('/users/2')).status).toBe(500);
  expect(errors[0].error.message).toContain('scope');
  expect(idsOf(await open.client.get('/users'))).toEqual(['1', '2']);
});
