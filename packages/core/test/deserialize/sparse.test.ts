import { Adder, Attribute, IdAttribute, Resource, Schema, ToMany, ToOne } from '@resourcery/core';

import { serialize } from '../support/serialize';

@Resource('labels')
class Label {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) colour = 'grey';
}

@Resource('issues')
class Issue {
  #priority = 3;
  #watchers = [];

  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) title = '';
  @Attribute({ type: 'string' }) status = 'open';
  @Attribute({ type: 'string', writeOnly: true }) password = '';
  @ToMany(() => Label) labels = [];
  @ToOne(() => Label) main = null;

  @Attribute({ type: 'integer' }) get priority() {
    return this.#priority;
  }

  set priority(value) {
    this.#priority = value;
  }

  @Attribute({ type: 'string' }) get summary() {
    return `${this.title} (${this.status.toUpperCase()})`;
  }

  @ToMany(() => Label) get watchers() {
    return [...this.#watchers];
  }

  @Adder('watchers') watch(label) {
    this.#watchers.push(label);
  }
}

const schema = new Schema(Issue);
const issue = { type: 'issues', id: '1' };
const read = (members, rest = {}) =>
  schema.deserializer.read({ data: { ...issue, ...members }, ...rest }, { defaults: false });

describe('read with defaults: false', () => {
  const attributes = { title: 'Leak', summary: 'Leak (CLOSED)' };

  test('leaves absent what was not sent, so that it is not sent back', () => {
    const sparse = read({ attributes, relationships: { labels: { links: { related: '/x' } } } });

    expect(sparse).toBeInstanceOf(Issue);
    expect(Object.keys(sparse)).toEqual(['id', 'title']);
    expect([sparse.priority, sparse.watchers]).toEqual([undefined, undefined]);
    expect(serialize(schema, sparse).data).toEqual({ ...issue, attributes });
  });

  test('sends what is written afterwards, even a default', () => {
    const sparse = Object.assign(read({}), { status: 'open', priority: 3, labels: [] });

    sparse.watch({ type: 'labels', id: '2' });

    expect(serialize(schema, sparse).data).toEqual({
      ...issue,
      attributes: { status: 'open', priority: 3 },
      relationships: { labels: { data: [] }, watchers: { data: [{ type: 'labels', id: '2' }] } },
    });
  });

  test('keeps a null and an empty list that were sent, and applies to included resources', () => {
    const label = { type: 'labels', id: '2' };
    const relationships = { main: { data: label }, labels: { data: [] } };
    const sparse = read({ attributes: { status: null }, relationships }, { included: [label] });

    expect({ ...sparse, main: { ...sparse.main } }).toStrictEqual({
      id: 1,
      status: null,
      labels: [],
      main: { id: 2 },
    });
  });

  test('is not the default', () => {
    expect(schema.deserializer.read({ data: issue })).toMatchObject({ status: 'open', labels: [] });
  });
});
