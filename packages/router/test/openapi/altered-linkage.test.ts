import { serveBlogWith } from '../controllers/support';
import { Post } from '../support/blog';
import { many, one } from '../support/serve';
import { contractOf } from './contract';

test.each([
  ['PATCH', '/posts/1/relationships/author', one('users', 2)],
  ['POST', '/posts/3/relationships/tags', many('tags', 'news')],
])(
  'the linkage that answers %s %s after a hook altered it is described',
  async (method, url, body) => {
    const beforeChangeRelationship = (event) => (event.related = []);
    const { router, client } = await serveBlogWith([[Post, { beforeChangeRelationship }]]);
    const response = await client.request(method, url, body);

    expect([response.status, 'data' in response.body]).toEqual([200, true]);
    expect(contractOf(router.openapi()).responseFaults(method, url, response)).toEqual([]);
  },
);
