export { Layout } from './contract/layout';
export type { Join, Storage, Table } from './contract/layout';
export type {
  Connection,
  RelatedRow,
  Row,
  Session,
  SessionOptions,
  Store,
  Values,
  Warning,
  Write,
} from './contract/store';
export { StoreError } from './contract/store-error';
export type { StoreFailure } from './contract/store-error';

export type { Branch, Column, Comparison, Filter, Scalar } from './query/filter';
export type { CustomSort, Position, Query, RelatedQuery, SortKey } from './query/query';
export type { Where } from './query/where';

export { memoryStore } from './memory/memory-store';
export type { MemorySortKey, MemoryStoreOptions } from './memory/options';
