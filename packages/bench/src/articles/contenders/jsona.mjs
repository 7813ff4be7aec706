import { Jsona } from 'jsona';

import {
  Article,
  articleAttributes,
  Comment,
  commentAttributes,
  Person,
  personAttributes,
} from '../models.mjs';

const KINDS = new Map([
  [Person, { type: 'people', attributes: personAttributes, relationships: () => undefined }],
  [
    Comment,
    {
      type: 'comments',
      attributes: commentAttributes,
      relationships: ({ author }) => ({ author }),
    },
  ],
  [
    Article,
    {
      type: 'articles',
      attributes: articleAttributes,
      relationships: ({ author, comments }) => ({ author, comments }),
    },
  ],
]);

// The default mapper would need a `type` and `relationshipNames` on each model, and filter its keys.
const jsona = new Jsona({
  modelPropertiesMapper: {
    getId: (model) => model.id,
    getType: (model) => KINDS.get(model.constructor).type,
    getAttributes: (model) => KINDS.get(model.constructor).attributes(model),
    getRelationships: (model) => KINDS.get(model.constructor).relationships(model),
  },
});

export const stringifyOne = (stuff) => JSON.stringify(jsona.serialize({ stuff }));

export const stringifyCompound = (stuff) =>
  JSON.stringify(jsona.serialize({ stuff, includeNames: ['author', 'comments.author'] }));

export const read = (json) => jsona.deserialize(JSON.parse(json));
