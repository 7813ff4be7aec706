import type { Schema } from '@resourcery/core';
import { isSent, placeOf } from '@resourcery/core/internal';
import type { Filter, SortKey, Where } from '@resourcery/store';
import {
  and,
  filterFromWhere,
  QueryError,
  sortFromText,
  type Vocabulary,
} from '@resourcery/store/internal';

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

/** Reads an order that the application wrote. */
export function trustedSort(
  schema: Schema,
  text: string,
  vocabulary: Vocabulary,
): readonly SortKey[] {
  const sort = sortFromText(schema, text, vocabulary);

  for (const { by } of sort) {
    if (by.kind === 'attribute' && !isSent(by)) {
      throw new QueryError(`${placeOf(by)} is never sent, and a cursor would give its value away.`);
    }
  }

  return sort;
}

/** The query that hooks change. */
export class OpenQuery implements ListQuery {
  readonly #schema: Schema;
  readonly #vocabulary: Vocabulary;

  constructor(
    schema: Schema,
    vocabulary: Vocabulary,
    public filter: Filter,
    public sort: readonly SortKey[],
    readonly offset: number,
    readonly limit: number,
  ) {
    this.#schema = schema;
    this.#vocabulary = vocabulary;
  }

  where(filter: Where): void {
    this.filter = and([this.filter, filterFromWhere(this.#schema, filter, this.#vocabulary)]);
  }

  orderBy(sort: string): void {
    this.sort = trustedSort(this.#schema, sort, this.#vocabulary);
  }
}
