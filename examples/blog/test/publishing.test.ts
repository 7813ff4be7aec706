import { RunningBlog } from './running-blog';

const blog = new RunningBlog();

let ann;
let bob;

beforeAll(async () => {
  await blog.start();

  ann = await blog.join('ann');
  bob = await blog.join('bob');
});

afterAll(() => blog.remove());

const statusOf = async (...request) => (await blog.send(...request)).status;
const comment = { type: 'comments', attributes: { text: 'Nice.' } };

/** The path of a new draft. */
async function draft(author) {
  const { data } = await blog.send('POST /posts', {
    ...author,
    data: { type: 'posts', attributes: { text: 'News\nAll is well.' } },
  });

  return `/posts/${data.id}`;
}

async function published(author) {
  const path = await draft(author);

  await blog.send(`POST ${path}/publish`, author);

  return path;
}

test("a draft is its author's alone, until it is published", async () => {
  const path = await draft(ann);
  const countFor = async (caller) =>
    (await blog.send(`GET /users/${ann.id}`, caller)).data.attributes.postCount;

  expect([await countFor(ann), await countFor(bob), await countFor()]).toEqual([1, 0, 0]);
  expect(await statusOf(`GET ${path}`, bob)).toBe(404);
  expect(await statusOf(`POST ${path}/publish`, bob)).toBe(404);
  expect(await statusOf(`POST ${path}/publish`, ann)).toBe(200);
  expect(await statusOf(`POST ${path}/publish`, ann)).toBe(409);

  expect(await blog.send('GET /posts?include=author')).toMatchObject({
    data: [
      {
        attributes: { headline: 'News', publishedAt: '2030-01-01T12:00:00.000Z' },
        links: { self: `/api${path}` },
      },
    ],
    included: [{ attributes: { name: 'ann', postCount: 1 } }],
  });
});

test("nobody writes as a guest, in another's name, or in another's post", async () => {
  const path = await published(ann);
  const data = { type: 'posts', attributes: { text: 'Mine' } };
  const relationships = { author: { data: { type: 'users', id: ann.id } } };

  expect(await statusOf('POST /posts', { data })).toBe(403);
  expect(await statusOf('POST /posts', { ...bob, data: { ...data, relationships } })).toBe(403);
  expect(
    await statusOf(`PATCH ${path}`, { ...bob, data: { ...data, id: path.split('/')[2] } }),
  ).toBe(403);
  expect(await statusOf(`DELETE ${path}`, bob)).toBe(403);
});

test("the post's adder limits its tags, and the tags' side offers no way round", async () => {
  const path = await published(ann);
  const tags = ['a', 'b', 'c', 'd'].map((id) => ({ type: 'tags', id }));
  const posts = { data: [{ type: 'posts', id: path.split('/')[2] }] };

  for (const data of tags) await blog.send('POST /tags', { ...bob, data });

  expect(
    await statusOf(`POST ${path}/relationships/tags`, { ...ann, data: tags.slice(0, 3) }),
  ).toBe(204);
  expect(await statusOf(`POST ${path}/relationships/tags`, { ...ann, data: tags.slice(3) })).toBe(
    422,
  );
  expect(await statusOf('POST /tags/d/relationships/posts', { ...ann, ...posts })).toBe(403);
  expect(
    await statusOf('POST /tags', {
      ...ann,
      data: { type: 'tags', id: 'e', relationships: { posts } },
    }),
  ).toBe(403);
});

test("a post's author is mailed about each comment that is stored", async () => {
  expect(await statusOf(`POST ${await draft(ann)}/comments`, { ...ann, data: comment })).toBe(409);
  expect(await statusOf(`POST ${await published(ann)}/comments`, { ...bob, data: comment })).toBe(
    201,
  );

  expect(blog.mailer.send.mock.calls).toEqual([['ann@example.com', 'bob commented on "News"']]);
});

test("a post's author can delete others' comments, but not rewrite them", async () => {
  const path = await published(ann);
  const write = async (author) =>
    (await blog.send(`POST ${path}/comments`, { ...author, data: comment })).data.id;
  const [bobs, anns] = [await write(bob), await write(ann)];

  expect(
    await statusOf(`PATCH /comments/${bobs}`, { ...ann, data: { ...comment, id: bobs } }),
  ).toBe(403);
  expect(await statusOf(`DELETE /comments/${anns}`, bob)).toBe(403);
  expect(await statusOf(`DELETE /comments/${bobs}`, ann)).toBe(204);

  expect(await statusOf(`DELETE ${path}`, ann)).toBe(204);
  expect(await statusOf(`GET /comments/${anns}`)).toBe(404);
});
