// Runs the conformance suite in the schema "second" of a database, and prints how many cases passed.

import { sqlStore } from '@resourcery/sql';
import { Layout } from '@resourcery/store';
import { conformanceCases } from '@resourcery/testing';
import pg from 'pg';

const [url] = process.argv.slice(2);
const client = new pg.Client(url);

function mappingsOf(schemas) {
  const { joins } = new Layout(schemas);

  return schemas.map((schema) => ({
    resource: schema.model,
    ...(schema === schema.root && { table: `second.${schema.type}` }),
    joins: Object.fromEntries(
      joins
        .filter(({ relationship }) => relationship.schema === schema)
        .map(({ relationship: { property } }) => [
          property,
          { table: `second.${schema.type}_${property}`, column: 'a', targetColumn: 'b' },
        ]),
    ),
  }));
}

const cases = conformanceCases({
  async createStore() {
    await client.query('drop schema if exists second cascade; create schema second');

    return {
      open: (schemas) =>
        sqlStore({ url, createTables: true, mappings: mappingsOf(schemas) }).open(schemas),
    };
  },

  skip: { 'polymorphic relationships': 'their join tables cannot be mapped to another schema' },
}).filter(({ skip }) => !skip);

await client.connect();

// In the opposite order, so that the two processes meet their statements at different times.
for (const { run } of cases.toReversed()) await run();

await client.end();
console.log(cases.length);
