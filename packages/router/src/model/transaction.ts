import type { Class, IncludePath, RelationshipName } from '@resourcery/core';
import type { Filter, SortKey, Where } from '@resourcery/store';

/** A read as hooks see it. The caller's scope is joined to it afterwards, so no hook can drop that. */
export interface ListQuery {
  /** The filter so far, as a tree. */
  readonly filter: Filter;
  readonly sort: readonly SortKey[];
  /** How many resources come before the page. Under cursor paging it is 0. */
  readonly offset: number;
  /** The size of the page. */
  readonly limit: number;
  /** Narrows the read. */
  where(filter: Where): void;
  /** Replaces the order, with keys such as `'-createdAt,title'`. */
  orderBy(sort: string): void;
}

/** What `transaction.find` looks for. */
export interface FindOptions {
  where?: Where;
  /** Keys such as `'-createdAt,title'`. The id breaks ties. */
  sort?: string;
  offset?: number;
  limit?: number;
  /** Keeps other transactions from changing the rows until this one ends. */
  lock?: boolean;
}

/**
 * The request's own access to the store. Its caller is trusted, so no scope, field rule or
 * hook applies. In a read, the first write begins a transaction.
 */
export interface Transaction {
  /** In place of options it takes a hook's `query`, with its filter, order and page. */
  find<T extends object>(resource: Class<T>, options?: FindOptions | ListQuery): Promise<T[]>;
  count(resource: Class, where?: Where | ListQuery): Promise<number>;
  get<T extends object>(
    resource: Class<T>,
    id: string | number | bigint,
    options?: Pick<FindOptions, 'lock'>,
  ): Promise<T | undefined>;
  /** Loads relationships into instances, with one query for each step of each path. */
  load<T extends object>(
    instances: T | readonly T[],
    ...paths: IncludePath<NoInfer<T>>[]
  ): Promise<void>;
  /** Validates and stores a new or changed instance, with whatever else has changed. */
  save<T extends object>(instance: T): Promise<T>;
  delete(instance: object): Promise<void>;
  /** Adds to a relationship without loading it, or running an adder. */
  link<T extends object>(
    instance: T,
    relationship: RelationshipName<T>,
    members: readonly object[],
  ): Promise<void>;
  /** Removes from a relationship without loading it, or running a remover. */
  unlink<T extends object>(
    instance: T,
    relationship: RelationshipName<T>,
    members: readonly object[],
  ): Promise<void>;
  /** Sends the rest of this request's reads to the primary instead of a replica. */
  usePrimary(): void;
}
