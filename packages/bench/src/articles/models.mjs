export class Person {
  id = '';
  name = '';
  email = '';
}

export class Comment {
  id = '';
  body = '';
  author = null;
}

export class Article {
  id = '';
  title = '';
  body = '';
  views = 0;
  rating = 0;
  published = false;
  publishedAt = null;
  author = null;
  comments = [];
}

// The quickest way to pick attributes, for every contender that lets its user do the picking.

export const personAttributes = (person) => ({ name: person.name, email: person.email });

export const commentAttributes = (comment) => ({ body: comment.body });

export const articleAttributes = (article) => ({
  title: article.title,
  body: article.body,
  views: article.views,
  rating: article.rating,
  published: article.published,
  publishedAt: article.publishedAt.toISOString(),
});
