import type { Schema } from '@resourcery/core';
import { isSent, placeOf } from '@resourcery/core/internal';
import type { Filter, SortKey, Where } from '@resourcery/store';
import {
  ALL,
  and,
  filterFromWhere,
  QueryError,
  sortFromText,
  totalOrder,
  type Vocabulary,
} from '@resourcery/store/internal';

import type { Application } from '../model/application';
import type { ListQuery } from '../model/transaction';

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

/** The `ListQuery` that hooks get, whose filter and order the router reads back afterwards. */
export class MutableQuery implements ListQuery {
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

/** The query that hooks get for one resource. */
export function queryForOne({ trusted }: Application, schema: Schema): MutableQuery {
  return new MutableQuery(schema, trusted, ALL, totalOrder(schema), 0, 1);
}
