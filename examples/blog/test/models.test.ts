import { Registry, Schema } from '@resourcery/core';

import { Comment } from '../src/models/comment';
import { Post } from '../src/models/post';
import { Session } from '../src/models/session';
import { Tag } from '../src/models/tag';
import { User } from '../src/models/user';

// No router, store or container: a Schema is all that a model's API needs.
const users = new Schema(User);
const posts = new Schema(Post);
const comments = new Schema(Comment);

const draft = () => Object.assign(new Post(), { id: 1, text: 'Hello' });

test('the models fit together', () => {
  expect(() => new Registry([User, Post, Comment, Tag, Session])).not.toThrow();
});

describe('a user', () => {
  const signUp = (password) =>
    users.deserializer.create({
      type: 'users',
      attributes: { name: 'Ann', email: 'ann@example.com', password },
    });

  test('keeps only a salted hash of its password', async () => {
    const [ann, twin] = await Promise.all([signUp('correct horse'), signUp('correct horse')]);

    expect(JSON.stringify(ann)).not.toContain('correct horse');
    expect(ann.passwordHash).not.toBe(twin.passwordHash);
    expect(await ann.hasPassword('correct horse')).toBe(true);
    expect(await ann.hasPassword(ann.passwordHash)).toBe(false);
  });

  test('never shows it', async () => {
    expect(users.serializer.attributes(await signUp('correct horse'))).toEqual({
      name: 'Ann',
      email: 'ann@example.com',
      postCount: 0,
    });
  });

  test('cannot have a short one', async () => {
    await expect(signUp('short')).rejects.toMatchObject({
      status: 422,
      source: { pointer: '/data/attributes/password' },
    });
  });

  test('matches no password before it has one', async () => {
    expect(await new User().hasPassword('')).toBe(false);
  });
});

describe('a post', () => {
  const update = (post, fields) =>
    posts.deserializer.update(
      post,
      { type: 'posts', id: '1', ...fields },
      { resolve: ({ id }) => Object.assign(new Tag(), { id }) },
    );

  const tags = (...ids) => ({
    relationships: { tags: { data: ids.map((id) => ({ type: 'tags', id })) } },
  });

  test('trims its text, and shows the first line as its headline', async () => {
    const post = await update(draft(), { attributes: { text: ' News\nAll is well. ' } });

    expect(posts.serializer.attributes(post)).toEqual({
      headline: 'News',
      text: 'News\nAll is well.',
      publishedAt: null,
    });
  });

  test('cannot be blank', async () => {
    await expect(update(draft(), { attributes: { text: ' ' } })).rejects.toThrow('cannot be blank');
  });

  test('takes three tags, and stays as it was when given four', async () => {
    const post = await update(draft(), tags('a', 'b', 'c'));

    await expect(update(post, tags('w', 'x', 'y', 'z'))).rejects.toThrow('at most 3 tags');
    expect(post.tags.map(({ id }) => id)).toEqual(['a', 'b', 'c']);
  });

  test('is published once, and not by setting the date', async () => {
    const post = draft();

    await expect(
      update(post, { attributes: { publishedAt: '2030-01-01T00:00:00Z' } }),
    ).rejects.toMatchObject({ status: 403 });

    post.publish(new Date());

    expect(() => post.publish(new Date())).toThrow('published already');
  });
});

test('a comment can be written only on a published post', async () => {
  const post = draft();
  const write = () =>
    comments.deserializer.create(
      {
        type: 'comments',
        attributes: { text: 'Nice.' },
        relationships: { post: { data: { type: 'posts', id: '1' } } },
      },
      { resolve: () => post },
    );

  await expect(write()).rejects.toThrow('A draft takes no comments.');

  post.publish(new Date());

  expect(await write()).toMatchObject({ text: 'Nice.', post });
});
