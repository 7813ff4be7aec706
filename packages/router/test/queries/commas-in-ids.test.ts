import { Tag } from '../support/blog';
import { serveBlogWith } from '../controllers/support';
import { faultsOf, idsOf, many } from '../support/serve';

async function start() {
  const { client } = await serveBlogWith([[Tag, {}, { bulkDelete: true }]]);

  await client.post('/tags', {
    data: { type: 'tags', id: 'news,old', relationships: { posts: many('posts', 3) } },
  });

  return client;
}

test.each([
  ['/tags?filter[id]=news,old', ['news']],
  ['/tags?filter[id][in]=news,old', ['news']],
  ['/tags?filter[id][eq]=news,old', ['news,old']],
  ['/tags?filter[id][is_]=news,old', ['news,old']],
  ['/tags?filter[id][ne]=news,old', ['a b/c', 'news']],
  ['/tags?filter[id][isnot]=news,old', ['a b/c', 'news']],
  ['/posts?filter[tags][eq]=news,old', ['3']],
  ['/posts?filter[author][is_]=null', ['4']],
])('%s finds %j', async (url, ids) => {
  expect(idsOf(await (await start()).get(url))).toEqual(ids);
});

test('a named equality does not take a list of integer ids', async () => {
  const response = await (await start()).get('/posts?filter[id][eq]=1,2');

  expect(faultsOf(response)).toEqual([400, 'filter[id][eq]']);
});

test('a bulk delete by a named equality takes only that id', async () => {
  const client = await start();

  await client.delete('/tags?filter[id][eq]=news,old');

  expect(idsOf(await client.get('/tags'))).toEqual(['a b/c', 'news']);
});
