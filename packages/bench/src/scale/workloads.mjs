// Work that can be made ten times as large, in a worker.

import { GCProfiler, getHeapStatistics } from 'node:v8';

import { stringifyCompound } from '../articles/contenders/hand-written.mjs';
import { makeArticles } from '../articles/data.mjs';
import * as articles from '../articles/runner.mjs';
import { assertSame } from '../measure/equivalence.mjs';
import { get, send } from '../measure/http.mjs';
import { atomicCreates } from '../music/requests.mjs';
import { openRouter } from '../music/servers/resourcery.mjs';

let workload;

async function documents(work, size) {
  await articles.prepare('resourcery', work, size);

  return () => articles.repeat(1);
}

/** The request is answered in this process. Its list under `member` must have `size` items. */
async function requests(url, request, member, size) {
  const router = await openRouter(url, { operations: size, pageSize: size });
  const ask = () => send('http://127.0.0.1', request, router.fetch);

  assertSame('Resourcery', JSON.parse((await ask()).body)[member].length, size);

  return ask;
}

/** The part of reading that is the engine's, as a yardstick for the rest. */
function parsing(size) {
  const text = Buffer.from(stringifyCompound(makeArticles(size))).toString();

  return () => JSON.parse(text);
}

const WORKLOADS = {
  stringify: (size) => documents('stringifyCompound', size),
  read: (size) => documents('read', size),
  parse: parsing,
  list: (size, url) =>
    requests(url, get(`/tracks?include=album.artist&page[size]=${size}`), 'data', size),
  atomic: (size, url) => requests(url, atomicCreates(size), 'atomic:results', size),
};

export async function prepare(name, size, url) {
  workload = await WORKLOADS[name](size, url);
}

/** Does the work so many times, and gives the time and the allocated heap for doing it once. */
export async function measure(repeats) {
  const collections = new GCProfiler();

  collections.start();

  const heapBefore = getHeapStatistics().used_heap_size;
  const start = performance.now();

  for (let done = 0; done < repeats; done++) await workload();

  const time = performance.now() - start;
  let allocated = getHeapStatistics().used_heap_size - heapBefore;

  for (const { beforeGC, afterGC } of collections.stop().statistics) {
    allocated += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }

  return { time: time / repeats, memory: allocated / repeats };
}
