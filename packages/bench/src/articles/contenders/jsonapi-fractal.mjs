import { deserialize, transform, Transformer } from 'jsonapi-fractal';

import { articleAttributes, commentAttributes, personAttributes } from '../models.mjs';

function transformerOf(type, attributes, relationships = {}) {
  return Object.assign(new Transformer(), { type, transform: attributes, relationships });
}

const people = transformerOf('people', personAttributes);

// Plain contexts spare it a builder for each relationship. They inherit the document's `included`.
const author = (owner) => ({ input: owner.author, transformer: people, included: false });

const comments = transformerOf('comments', commentAttributes, { author });

const articles = transformerOf('articles', articleAttributes, {
  author,
  comments: (article) => ({ input: article.comments, transformer: comments, included: false }),
});

function stringify(input, isCompound) {
  return JSON.stringify(
    transform().withInput(input).withTransformer(articles).withIncluded(isCompound).serialize(),
  );
}

export const stringifyOne = (article) => stringify(article, false);

export const stringifyCompound = (list) => stringify(list, true);

export const read = (json) => deserialize(JSON.parse(json));
