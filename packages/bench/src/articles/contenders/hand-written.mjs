import {
  Article,
  articleAttributes,
  Comment,
  commentAttributes,
  Person,
  personAttributes,
} from '../models.mjs';

const commentIdentifier = (comment) => ({ type: 'comments', id: comment.id });

const personObject = (person) => ({
  type: 'people',
  id: person.id,
  attributes: personAttributes(person),
});

const commentObject = (comment) => ({
  type: 'comments',
  id: comment.id,
  attributes: commentAttributes(comment),
  relationships: { author: { data: { type: 'people', id: comment.author.id } } },
});

const articleObject = (article) => ({
  type: 'articles',
  id: article.id,
  attributes: articleAttributes(article),
  relationships: {
    author: { data: { type: 'people', id: article.author.id } },
    comments: { data: article.comments.map(commentIdentifier) },
  },
});

export function stringifyOne(article) {
  return JSON.stringify({ data: articleObject(article) });
}

export function stringifyCompound(articles) {
  const included = [];
  const personIds = new Set();
  const commentIds = new Set();
  const comments = [];

  function includePerson(person) {
    if (personIds.has(person.id)) return;

    personIds.add(person.id);
    included.push(personObject(person));
  }

  for (const article of articles) includePerson(article.author);

  for (const article of articles) {
    for (const comment of article.comments) {
      if (commentIds.has(comment.id)) continue;

      commentIds.add(comment.id);
      comments.push(comment);
      included.push(commentObject(comment));
    }
  }

  for (const comment of comments) includePerson(comment.author);

  return JSON.stringify({ data: articles.map(articleObject), included });
}

export function read(json) {
  const { data, included } = JSON.parse(json);

  // The ids are small integers, which an object indexes faster than a Map hashes.
  const people = Object.create(null);
  const comments = Object.create(null);

  for (const { type, id, attributes } of included) {
    if (type !== 'people') continue;

    const person = (people[id] = new Person());

    person.id = id;
    person.name = attributes.name;
    person.email = attributes.email;
  }

  for (const { type, id, attributes, relationships } of included) {
    if (type !== 'comments') continue;

    const comment = (comments[id] = new Comment());

    comment.id = id;
    comment.body = attributes.body;
    comment.author = people[relationships.author.data.id];
  }

  return data.map(({ id, attributes, relationships }) => {
    const article = new Article();

    article.id = id;
    article.title = attributes.title;
    article.body = attributes.body;
    article.views = attributes.views;
    article.rating = attributes.rating;
    article.published = attributes.published;
    article.publishedAt = new Date(attributes.publishedAt);
    article.author = people[relationships.author.data.id];
    article.comments = relationships.comments.data.map((identifier) => comments[identifier.id]);

    return article;
  });
}
