import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import type { Api } from '../api';
import { addition, many, one } from '../documents';

@Resource('agents')
class Agent {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string', required: true }) name!: string;
  @ToMany(() => Author, { inverse: 'agent' }) authors!: Author[];
}

@Resource('authors')
class Author {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string', required: true }) name!: string;
  @ToOne(() => Agent, { inverse: 'authors' }) agent!: Agent | null;
  @ToMany(() => Book, { inverse: 'author' }) books!: Book[];
}

@Resource('books')
class Book {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string', required: true }) title!: string;
  @Attribute({ type: 'integer' }) pages!: number | null;
  @ToOne(() => Author, { inverse: 'books' }) author!: Author | null;
  @ToMany(() => Topic, { inverse: 'books' }) topics!: Topic[];
}

@Resource('topics')
class Topic {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string', required: true }) name!: string;
  @ToMany(() => Book, { inverse: 'topics' }) books!: Book[];
}

// Text is in lower-case ASCII, which every collation orders alike.
const AGENTS = ['zed', 'yan'];
const TOPICS = ['art', 'law', 'sea'];

const AUTHORS = [
  { name: 'cho', agent: 1 },
  { name: 'ann', agent: 2 },
  { name: 'bob', agent: null },
  { name: 'dee', agent: 1 },
];

const BOOKS = [
  { title: 'fog', pages: 300, author: 1, topics: [1, 2] },
  { title: 'ash', pages: 100, author: 1, topics: [1] },
  { title: 'elm', pages: null, author: 1, topics: [] },
  { title: 'bay', pages: 100, author: 2, topics: [1, 2] },
  { title: 'dew', pages: 20, author: 2, topics: [2] },
  { title: 'cob', pages: 100, author: 3, topics: [] },
  { title: 'gum', pages: null, author: null, topics: [1] },
];

/** The models and rows that the features about querying share. Ids count from 1. */
export const LIBRARY = {
  classes: [Agent, Author, Book, Topic],

  seed: (api: Api): Promise<void> =>
    api.operations([
      ...AGENTS.map((name) => addition('agents', { attributes: { name } })),
      ...TOPICS.map((name) => addition('topics', { attributes: { name } })),
      ...AUTHORS.map(({ agent, ...attributes }) =>
        addition('authors', { attributes, relationships: { agent: one('agents', agent) } }),
      ),
      ...BOOKS.map(({ author, topics, ...attributes }) =>
        addition('books', {
          attributes,
          relationships: { author: one('authors', author), topics: many('topics', ...topics) },
        }),
      ),
    ]),
};
