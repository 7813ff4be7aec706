// Serves a few requests under OpenTelemetry's pg instrumentation, and prints what it recorded.

import { createRequire } from 'node:module';

import { PgInstrumentation } from '@opentelemetry/instrumentation-pg';
import { BasicTracerProvider } from '@opentelemetry/sdk-trace-base';

const [url, config] = process.argv.slice(2);
const spans = [];
const recorder = { onStart: (span) => spans.push(span), onEnd() {} };

new PgInstrumentation(JSON.parse(config)).setTracerProvider(
  new BasicTracerProvider({ spanProcessors: [recorder] }),
);

// The instrumentation patches pg as it is required, so nothing may load it earlier.
const require = createRequire(import.meta.url);
const { Attribute, IdAttribute, Resource } = require('@resourcery/core');
const { createRouter } = require('@resourcery/router');
const { mapping, sqlStore } = require('@resourcery/sql');
const { testClient } = require('@resourcery/testing');
const { sql } = require('kysely');

class Note {}

IdAttribute({ type: 'integer' })(Note.prototype, 'id');
Attribute({ type: 'string', unique: true })(Note.prototype, 'text');
Resource('notes')(Note);

const slow = { type: 'integer', value: () => sql`length(pg_sleep(600)::text)` };
const router = await createRouter({
  resources: [Note],
  store: sqlStore({ url, createTables: true, mappings: [mapping(Note, { sortKeys: { slow } })] }),
  limits: { databaseTime: 2000 },
  onError() {},
});

const client = testClient(router);
const note = { data: { type: 'notes', attributes: { text: 'a' } } };

const statuses = [
  await client.post('/notes', note),
  await client.post('/notes', note),
  await client.get('/notes/1'),
  await client.get('/notes?sort=slow'),
].map(({ status }) => status);

await router.close();

console.log(
  JSON.stringify({
    statuses,
    spans: spans.map(({ name, ended, status, attributes }) => ({
      name,
      ended,
      failed: status.code === 2,
      text: attributes['db.query.text'],
    })),
  }),
);
