import { serveBlog } from '../support/blog';

test.each([
  ['/posts?title=First', 'The parameter "title" is not known. To filter, write filter[title].'],
  ['/posts?limit=2', 'The parameter "limit" is not known. Write page[limit].'],
  ['/posts?colour=red', 'The parameter "colour" is not known.'],
  ['/posts/1?title=First', 'The parameter "title" is not known.'],
  ['/posts?fields=title', 'Write fields[TYPE]=a,b, with one type name in the brackets.'],
])('%s is refused with: %s', async (url, detail) => {
  const { client } = await serveBlog();

  expect((await client.get(url)).body.errors).toMatchObject([{ status: '400', detail }]);
});
