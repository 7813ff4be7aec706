import { createRouter } from '@resourcery/router';
import { sqlStore } from '@resourcery/sql';

import { listen, POOL_SIZE } from '../../measure/listen.mjs';
import { mappings, resources } from '../models.mjs';

export function openRouter(url, limits) {
  const store = sqlStore({ url, mappings, pool: { size: POOL_SIZE } });

  return createRouter({ resources, store, limits });
}

export async function start(url) {
  return { origin: await listen((await openRouter(url)).listener) };
}
