import type { Schema } from '@resourcery/core';

import { Layout } from '../contract/layout';
import type { Connection, Session, Store } from '../contract/store';
import { Dataset } from './dataset';
import { MemorySession } from './memory-session';
import { Mutex } from './mutex';
import { findSortKey, type MemoryStoreOptions } from './options';
import type { CommittedData } from './staged-map';

/** A store that keeps its data for as long as the process runs, with the same rules as a database. */
export function memoryStore(options: MemoryStoreOptions = {}): Store {
  const data: CommittedData = new Map();
  const writers = new Mutex();

  function connect(schemas: readonly Schema[]): Connection {
    const layout = new Layout(schemas);

    const start = (release?: () => void): Session =>
      new MemorySession(new Dataset(data, layout), options, release);

    return {
      layout,
      operators: new Set(Object.keys(options.operators ?? {})),
      sortKeyType: (schema, name) => findSortKey(options, schema, name)?.type,
      begin: ({ writes, timeout }) =>
        writes ? writers.acquire(timeout).then(() => start(() => writers.release())) : start(),
      close: () => Promise.resolve(),
    };
  }

  return { open: (schemas) => Promise.resolve(schemas).then(connect) };
}
