import type { Schema } from '@resourcery/core';
import { isSerialized, placeOf } from '@resourcery/core/internal';
import type { SortKey, Where } from '@resourcery/store';
import {
  ALL,
  and,
  filterFromWhere,
  QueryError,
  sortFromText,
  totalOrder,
  type QueryContext,
} from '@resourcery/store/internal';

import type { Application } from '../model/application';
import type { ListQuery } from '../model/transaction';

/** Reads an order that the application wrote. */
export function trustedSort(
  schema: Schema,
  text: string,
  context: QueryContext,
): readonly SortKey[] {
  const sort = sortFromText(schema, text, context);

  for (const { by } of sort) {
    if (by.kind === 'attribute' && !isSerialized(by)) {
      throw new QueryError(`${placeOf(by)} is never sent, and a cursor would give its value away.`);
    }
  }

  return sort;
}

/** The `ListQuery` that hooks get, whose filter and order the router reads back afterwards. */
export class MutableQuery implements ListQuery {
  filter = ALL;
  sort: readonly SortKey[];
  readonly offset: number;
  readonly limit: number;

  readonly #schema: Schema;
  readonly #context: QueryContext;

  /** Without a page, it is the query for one resource. */
  constructor(
    application: Application,
    schema: Schema,
    { sort = totalOrder(schema), offset = 0, limit = 1 }: Partial<ListQuery> = {},
  ) {
    this.#schema = schema;
    this.#context = application.trustedQueryContext;
    this.sort = sort;
    this.offset = offset;
    this.limit = limit;
  }

  where(filter: Where): void {
    this.filter = and([this.filter, filterFromWhere(this.#schema, filter, this.#context)]);
  }

  orderBy(sort: string): void {
    this.sort = trustedSort(this.#schema, sort, this.#context);
  }
}
