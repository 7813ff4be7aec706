// Starts a router on generated models, in a worker that has not started one before.

import { defineResource } from '@resourcery/core';
import { createRouter } from '@resourcery/router';
import { createTablesSql, sqlStore } from '@resourcery/sql';

import { get, send } from '../measure/http.mjs';

const ATTRIBUTES = {
  name: { type: 'string', required: true },
  code: { type: 'string', unique: true },
  notes: { type: 'string' },
  quantity: { type: 'integer' },
  price: { type: 'decimal' },
  active: { type: 'boolean' },
  status: { type: ['draft', 'open', 'closed'] },
  createdAt: { type: 'datetime' },
};

let resources;
let router;

/** Declares a ring of models, so that each can be reached from every other. */
export function declareModels(count) {
  resources = Array.from({ length: count }, (_, n) =>
    Object.defineProperty(class {}, 'name', { value: `Model${n}` }),
  );

  resources.forEach((model, n) =>
    defineResource(model, {
      type: `things${n}`,
      id: { type: 'integer' },
      attributes: ATTRIBUTES,
      toOne: { parent: { target: () => resources.at(n - 1), inverse: 'children' } },
      toMany: { children: { target: () => resources[(n + 1) % count], inverse: 'parent' } },
    }),
  );
}

export function tablesSql() {
  return createTablesSql({ dialect: 'postgres', resources });
}

function heapInUse() {
  globalThis.gc();

  return process.memoryUsage().heapUsed;
}

/** The time that `createRouter` takes and the heap that it keeps. No URL means the memory store. */
export async function startRouter(url) {
  const heapBefore = heapInUse();
  const start = performance.now();

  router = await createRouter(url ? { resources, store: sqlStore({ url }) } : { resources });

  return { time: performance.now() - start, memory: heapInUse() - heapBefore };
}

/** Throws unless the router serves its last model. */
export async function proveRouter() {
  const request = get(`/things${resources.length - 1}?include=parent,children`);

  await send('http://127.0.0.1', request, router.fetch);
}
