import type { Schema } from '@resourcery/core';
import type { Filter, Query, RelatedQuery, RelatedRow, Scalar, SortKey } from '@resourcery/store';

import { joinId } from '../catalog/keys';
import type { Compiler } from './compiler';
import { conditionOf } from './conditions';
import { aliasedKey, anyOf, keysEqual, listOf, selectKey, TRUE, where } from './fragments';
import { keysetRanges, orderBy, orderTerms, sortsBefore, type OrderTerm } from './ordering';
import { joinParents } from './relations';
import { MAIN_ALIAS, type RawRow, type SqlRow } from './row-reader';
import type { Statement } from './statement';
import type { StatementBuilder, TableRef } from './statement-builder';

/** A statement, and how to read each row of its result. */
export interface CompiledRead<Result> {
  readonly statement: Statement;
  readonly read: (raw: RawRow) => Result;
}

function paging(builder: StatementBuilder, limit: number | undefined, offset = 0): string {
  if (limit === undefined && offset === 0) return '';

  const skip = offset === 0 ? '' : ` offset ${builder.count(offset)}`;

  return ` limit ${builder.count(Math.min(limit ?? Infinity, Number.MAX_SAFE_INTEGER))}${skip}`;
}

function positionIn(raw: RawRow, start: number, terms: readonly OrderTerm[]): (Scalar | null)[] {
  return terms.map(({ codec }, index) => {
    const value = raw[start + index];

    return value === null ? null : ((codec.position ?? codec).decode(value) as Scalar);
  });
}

/** `from … where … order by …` for the rows that a query asks for. */
function rowsOf(
  builder: StatementBuilder,
  ref: TableRef,
  terms: OrderTerm[],
  query: Query,
): string {
  const { filter, sort, limit, offset = 0, lock } = query;
  const conditions = [builder.isResource(ref), conditionOf(builder, ref, filter)];

  if (query.before) conditions.push(sortsBefore(builder, terms, query.before));

  const ranges = keysetRanges(builder, terms, query.after);
  const order = orderBy(builder, terms);
  const rows = (range: string): string => `from ${ref.from}${where([...conditions, range])}`;

  if (!ranges) return rows(TRUE) + order;

  const orderInRange = orderBy(
    builder,
    terms.map((term, index) => (index === 0 ? { ...term, nullable: false } : term)),
  );

  if (ranges.length < 2) return rows(anyOf(ranges)) + orderInRange;
  if (limit === undefined || lock || sort[0]?.path.length !== 0) return rows(anyOf(ranges)) + order;

  // No planner walks an index for "greater, or null", so each range gives a page of its own.
  const { from, primaryKey } = ref;
  const page = orderInRange + paging(builder, limit + offset);
  const pages = ranges.map(
    (range) => `select * from (select ${selectKey(primaryKey)} ${rows(range)}${page}) part`,
  );
  const isOnPage = keysEqual(primaryKey, aliasedKey('page', primaryKey));

  return `from (${pages.join(' union all ')}) page cross join ${from} where ${isOnPage}${order}`;
}

/** An application's own sort key may read any column of the table, even one that no member has. */
function isSelectedColumn({ path, by }: SortKey): boolean {
  return path.length === 0 && by.kind !== 'custom' && !(by.kind === 'attribute' && by.writeOnly);
}

export function compileFind(compiler: Compiler, query: Query): CompiledRead<SqlRow> {
  const { schema, sort, limit, offset, withPositions, lock } = query;
  const { transactions, planner } = compiler.dialect;
  const builder = compiler.builder();
  const ref = builder.tableRef(schema);
  const reader = compiler.readerOf(schema);
  const terms = orderTerms(builder, ref, sort);

  const positions = withPositions
    ? terms
        .map(({ sql, codec }, index) => `, ${(codec.position ?? codec).select(sql)} as p${index}`)
        .join('')
    : '';

  let rows = rowsOf(builder, ref, terms, query) + paging(builder, limit, offset);

  if (lock) {
    rows += transactions.lock;
  } else if (
    offset &&
    planner.selectsSkippedRows &&
    reader.bareList &&
    sort.every(isSelectedColumn)
  ) {
    // Converting the values of skipped rows would cost several times as much as skipping them.
    rows = `from (select ${reader.bareList} ${rows}) ${MAIN_ALIAS}${orderBy(builder, terms)}`;
  }

  return {
    statement: builder.build(`select ${reader.list}${positions} ${rows}`),
    read: withPositions
      ? (raw): SqlRow => ({ ...reader.read(raw), position: positionIn(raw, reader.width, terms) })
      : (raw): SqlRow => reader.read(raw),
  };
}

/** Selects rows by id. `includeHidden` also finds one that is not visible, such as a soft-deleted one. */
export function compileGet(
  compiler: Compiler,
  schema: Schema,
  ids: readonly string[],
  mode: 'read' | 'lock' | 'includeHidden',
): Statement {
  const builder = compiler.builder();
  const ref = builder.tableRef(schema);
  const isWanted =
    mode === 'includeHidden' ? builder.isOneOf(ref, schema.family) : builder.isResource(ref);
  const conditions = where([builder.keyIn(ref.primaryKey, ids), isWanted]);

  // Writers that take their locks in one order do not deadlock.
  const order = ids.length > 1 ? ` order by ${listOf(ref.primaryKey)}` : '';
  const ending = mode === 'lock' ? order + compiler.dialect.transactions.lock : '';

  return builder.build(
    `select ${compiler.readerOf(schema).list} from ${ref.from}${conditions}${ending}`,
  );
}

export function compileCount(compiler: Compiler, schema: Schema, filter: Filter): Statement {
  const builder = compiler.builder();
  const ref = builder.tableRef(schema);
  const conditions = where([builder.isResource(ref), conditionOf(builder, ref, filter)]);

  return builder.build(`select count(*) as c0 from ${ref.from}${conditions}`);
}

export function compileRelated(compiler: Compiler, query: RelatedQuery): CompiledRead<RelatedRow> {
  const { schema, filter, sort, relationship, parentIds, limitEach, limit } = query;
  const builder = compiler.builder();
  const ref = builder.tableRef(schema);
  const reader = compiler.readerOf(schema);
  const { parentKey, through, condition } = joinParents(builder, ref, relationship, parentIds);

  const order = orderBy(builder, orderTerms(builder, ref, sort));
  const parent = parentKey.map(({ sql, codec }, index) => `, ${codec.select(sql)} as p${index}`);
  const list = reader.list + parent.join('');
  const join = through
    ? ` join ${through.from} on ${keysEqual(through.key, through.references)}`
    : '';
  const conditions = [condition, builder.isResource(ref), conditionOf(builder, ref, filter)];
  const rows = `from ${ref.from}${join}${where(conditions)}`;

  const text =
    limitEach === undefined
      ? `select ${list} ${rows}${order}`
      : `select * from (select ${list}, row_number() over (partition by ${listOf(parentKey)}${order}) as row_rank ${rows}) ranked` +
        ` where row_rank <= ${builder.count(limitEach)} order by row_rank`;

  return {
    statement: builder.build(text + paging(builder, limit)),
    read: (raw) => ({
      parentId: joinId(
        parentKey.map(({ codec }, index) => codec.decode(raw[reader.width + index])),
      ) as string,
      row: reader.read(raw),
    }),
  };
}
