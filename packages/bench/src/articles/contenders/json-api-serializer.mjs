import JSONAPISerializer from 'json-api-serializer';

const serializer = new JSONAPISerializer({ jsonapiObject: false });
const author = { type: 'people' };

serializer.register('people');
serializer.register('comments', { relationships: { author } });
serializer.register('articles', { relationships: { author, comments: { type: 'comments' } } });

// It includes every relative that is an object, so an article on its own hands it ids.
serializer.register('articles', 'alone', {
  relationships: {
    author: { type: 'people', data: (person) => person.id },
    comments: { type: 'comments', data: (comments) => comments.map(({ id }) => id) },
  },
});

export const stringifyOne = (article) =>
  JSON.stringify(serializer.serialize('articles', article, 'alone'));

export const stringifyCompound = (articles) =>
  JSON.stringify(serializer.serialize('articles', articles));

export const read = (json) => serializer.deserialize('articles', JSON.parse(json));
