import type { Schema } from '@resourcery/core';
import { isSerialized, placeOf } from '@resourcery/core/internal';
import type { Filter, SortKey, Where } from '@resourcery/store';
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
  readonly #schema: Schema;
  readonly #context: QueryContext;

  constructor(
    schema: Schema,
    context: QueryContext,
    public filter: Filter,
    public sort: readonly SortKey[],
    readonly offset: number,
    readonly limit: number,
  ) {
    this.#schema = schema;
    this.#context = context;
  }

  where(filter: Where): void {
    this.filter = and([this.filter, filterFromWhere(this.#schema, filter, this.#context)]);
  }

  orderBy(sort: string): void {
    this.sort = trustedSort(this.#schema, sort, this.#context);
  }
}

/** The query that hooks get for one resource. */
export function queryForOne({ trustedQueryContext }: Application, schema: Schema): MutableQuery {
  return new MutableQuery(schema, trustedQueryContext, ALL, totalOrder(schema), 0, 1);
}
