import { defineResource, Schema } from '@resourcery/core';

import { Article, Comment, Person } from '../models.mjs';

const id = { type: 'string' };
const text = { type: 'string' };
const author = { target: () => Person };

defineResource(Person, { type: 'people', id, attributes: { name: text, email: text } });
defineResource(Comment, { type: 'comments', id, attributes: { body: text }, toOne: { author } });

defineResource(Article, {
  type: 'articles',
  id,
  attributes: {
    title: text,
    body: text,
    views: { type: 'integer' },
    rating: { type: 'number' },
    published: { type: 'boolean' },
    publishedAt: { type: 'datetime' },
  },
  toOne: { author },
  toMany: { comments: { target: () => Comment } },
});

const { serializer, deserializer } = new Schema(Article);

export const stringifyOne = (article) => serializer.stringify(article);

export const stringifyCompound = (articles) =>
  serializer.stringify(articles, { include: ['author', 'comments.author'] });

export const read = (json) => deserializer.read(JSON.parse(json));
