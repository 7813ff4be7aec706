// Serves one long table, with an index on its sort.

import { defineResource } from '@resourcery/core';
import { createRouter } from '@resourcery/router';
import { mapping, sqlStore } from '@resourcery/sql';

import { listen, POOL_SIZE } from '../measure/listen.mjs';

class Play {}

defineResource(Play, {
  type: 'plays',
  id: { type: 'integer' },
  attributes: { playedAt: { type: 'datetime', required: true }, seconds: { type: 'integer' } },
});

export async function start(url) {
  const mappings = [mapping(Play, { indexes: [['playedAt', 'id']] })];
  const store = sqlStore({ url, mappings, createTables: true, pool: { size: POOL_SIZE } });

  return listen((await createRouter({ resources: [Play], store })).listener);
}
