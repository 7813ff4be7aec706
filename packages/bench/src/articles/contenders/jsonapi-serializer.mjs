import library from 'jsonapi-serializer';

const TYPES = { articles: 'articles', comments: 'comments', author: 'people' };

// Without this it inflects every key.
const keyForAttribute = (key) => key;

function serializerOf(included) {
  const author = { ref: 'id', included, attributes: ['name', 'email'] };

  return new library.Serializer('articles', {
    attributes: [
      'title',
      'body',
      'views',
      'rating',
      'published',
      'publishedAt',
      'author',
      'comments',
    ],
    author: included ? author : { ref: 'id', included },
    comments: included
      ? { ref: 'id', included, attributes: ['body', 'author'], author }
      : { ref: 'id', included },
    keyForAttribute,
    typeForAttribute: (name) => TYPES[name],
  });
}

const alone = serializerOf(false);
const compound = serializerOf(true);
const deserializer = new library.Deserializer({ keyForAttribute });

/** It follows nested relationships only on plain objects. The copy is made before the timing. */
export const adapt = (articles) => structuredClone(articles);

export const stringifyOne = (article) => JSON.stringify(alone.serialize(article));

export const stringifyCompound = (articles) => JSON.stringify(compound.serialize(articles));

export const read = (json) => deserializer.deserialize(JSON.parse(json));
