import library from 'ts-japi';

const { Relator, Serializer } = library;

function serializerOf(type, attributes, options) {
  const projection = Object.fromEntries(attributes.map((name) => [name, 1]));

  return new Serializer(type, { version: null, projection, ...options });
}

function relatorOf(relatedName, serializer) {
  return new Relator((owner) => owner[relatedName], serializer, { relatedName });
}

const people = serializerOf('people', ['name', 'email']);
const comments = serializerOf('comments', ['body'], { relators: [relatorOf('author', people)] });

const attributes = ['title', 'body', 'views', 'rating', 'published', 'publishedAt'];
const relators = [relatorOf('author', people), relatorOf('comments', comments)];

// Two serializers, since options given to a call are merged anew each time.
const alone = serializerOf('articles', attributes, { relators });

const compound = serializerOf('articles', attributes, {
  relators,
  include: ['author', 'comments.author'],
});

export const stringifyOne = async (article) => JSON.stringify(await alone.serialize(article));

export const stringifyCompound = async (articles) =>
  JSON.stringify(await compound.serialize(articles));
