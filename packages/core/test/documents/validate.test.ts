import { validateDocument, type DocumentKind } from '@resourcery/core';
import fc from 'fast-check';

const post = { type: 'posts', id: '1' };
const local = { type: 'posts', lid: 'a' };
const withAuthor = (author: object) => ({ data: { ...post, relationships: { author } } });

test.each<[string, DocumentKind, unknown]>([
  [
    'a relative, a null and a described link',
    'response',
    { meta: {}, links: { self: '/a', next: null, describedby: { href: 'b', hreflang: ['en'] } } },
  ],
  [
    '@-members anywhere',
    'response',
    { '@a': 1, data: { ...post, '@b': 1, attributes: { '@c': 1 } } },
  ],
  [
    "an extension's members",
    'response',
    { 'atomic:results': [], jsonapi: { ext: ['https://jsonapi.org/ext/atomic'] } },
  ],
  [
    'linkage that included fills in',
    'response',
    { data: [post], included: [{ ...post, attributes: {} }] },
  ],
  [
    "an error's header and type",
    'response',
    { errors: [{ source: { header: 'Accept' }, links: { type: '/e' } }] },
  ],
  ['local ids', 'create', { data: { ...local, relationships: { parent: { data: local } } } }],
  ['undefined members in a request', 'update', { data: { ...post, extra: 1 }, extra: 1 }],
  ['empty linkage', 'relationship', { data: null }],
])('accepts %s', (_, kind, document) => {
  expect(validateDocument(document, kind)).toEqual([]);
});

test.each<[string, DocumentKind, unknown, string]>([
  ['an array', 'response', [], ''],
  ['a local id in a response', 'response', { data: local }, '/data'],
  ['an update by local id', 'update', { data: local }, '/data'],
  ['a link with a space', 'response', { meta: {}, links: { self: '/a b' } }, '/links/self'],
  [
    'a number for a language',
    'response',
    { meta: {}, links: { self: { href: '/', hreflang: [1] } } },
    '/links/self/hreflang',
  ],
  ['a name that needs escaping', 'response', { meta: { 'a/b~': 1 } }, '/meta/a~1b~0'],
  [
    'a relationship with only page links',
    'response',
    withAuthor({ links: { next: '/' } }),
    '/data/relationships/author',
  ],
  [
    'a name used twice',
    'response',
    { data: { ...withAuthor({ data: null }).data, attributes: { author: 1 } } },
    '/data/relationships/author',
  ],
  [
    'a resource in both data and included',
    'response',
    { ...withAuthor({ data: post }), included: [post] },
    '/included/0',
  ],
])('refuses %s', (_, kind, document, pointer) => {
  expect(validateDocument(document, kind)).toEqual([
    { status: '400', code: 'invalid-document', detail: expect.any(String), source: { pointer } },
  ]);
});

test('answers for any JSON with errors that form a valid document themselves', () => {
  const key = fc.constantFrom(
    'data',
    'type',
    'id',
    'attributes',
    'relationships',
    'links',
    'meta',
    'errors',
    'included',
    'source',
    'self',
    'href',
    'a/~',
  );
  const kind = fc.constantFrom<DocumentKind>('response', 'create', 'update', 'relationship');

  fc.assert(
    fc.property(fc.object({ key, maxDepth: 5 }), kind, (value, chosen) => {
      expect(validateDocument({ errors: validateDocument(value, chosen) }, 'response')).toEqual([]);
    }),
    { seed: 11, numRuns: 1000 },
  );
});

test('an unknown kind is refused', () => {
  expect(() => validateDocument({}, 'request' as DocumentKind)).toThrow('kind must be one of');
});
