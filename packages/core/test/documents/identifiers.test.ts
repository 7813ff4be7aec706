import { collectIdentifiers, Schema, toIdentifier } from '@resourcery/core';

import { blog, Post } from '../support/blog';

test.each([
  [blog().post],
  [{ type: 'posts', id: 1 }],
  [['posts', 1n]],
  [{ type: 'posts', id: '1', attributes: {} }],
])('toIdentifier reads form %#', (value) => {
  expect(toIdentifier(value)).toStrictEqual({ type: 'posts', id: '1' });
});

test('toIdentifier refuses what names no resource', () => {
  expect(() => toIdentifier({ id: '1' })).toThrow('{ type, id } or [type, id]');
  expect(() => toIdentifier(new Post())).toThrow('Post.id has no value');
});

test('collectIdentifiers lists what a document holds or points at, once each and in order', () => {
  const document = new Schema(Post).serializer.serialize(blog().post, { include: ['author'] });

  expect(collectIdentifiers(document).map(({ type, id }) => `${type}/${id}`)).toEqual([
    'posts/1',
    'users/1',
    'comments/1',
    'comments/2',
    'websites/1',
  ]);
  expect(collectIdentifiers({ data: null })).toEqual([]);
  expect(collectIdentifiers({ meta: {} })).toEqual([]);
});
