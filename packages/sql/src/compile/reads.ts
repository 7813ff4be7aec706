import type { Schema } from '@resourcery/core';
import type {
  Filter,
  Query,
  RelatedQuery,
  RelatedRow,
  Row,
  Scalar,
  SortKey,
} from '@resourcery/store';

import type { Compiler } from './compiler';
import { conditionOf } from './conditions';
import { before, orderBy, orderTerms, rangesAfter, type OrderTerm } from './ordering';
import { parentageOf } from './relations';
import { MAIN, type Cells } from './row-reader';
import { anyOf, termOf, TRUE, where, type Scope, type Source } from './scope';
import type { Statement } from './statement';

/** A statement, and how to read each row of its answer. */
export interface Reading<Result> {
  readonly statement: Statement;
  readonly read: (cells: Cells) => Result;
}

function paging(scope: Scope, limit: number | undefined, offset = 0): string {
  if (limit === undefined && offset === 0) return '';

  const skip = offset === 0 ? '' : ` offset ${scope.count(offset)}`;

  return ` limit ${scope.count(Math.min(limit ?? Infinity, Number.MAX_SAFE_INTEGER))}${skip}`;
}

function positionIn(cells: Cells, start: number, terms: readonly OrderTerm[]): (Scalar | null)[] {
  return terms.map(({ codec }, index) => {
    const raw = cells[start + index];

    return raw === null ? null : ((codec.decodePosition ?? codec.decode)(raw) as Scalar);
  });
}

/** The parts of the order that a query covers. In each, the first key is always null or never. */
function stretchesOf(scope: Scope, terms: OrderTerm[], { after }: Query): string[] | undefined {
  const [first] = terms;

  if (after) return rangesAfter(scope, terms, after);
  if (!first?.nullable || !first.isIndexed || scope.dialect.indexesNullsLast) return undefined;

  return [`${first.sql} is not null`, `${first.sql} is null`];
}

/** `from … where … order by …` for the rows that a query asks for. */
function rowsOf(scope: Scope, source: Source, terms: OrderTerm[], query: Query): string {
  const { filter, sort, limit, offset = 0, lock } = query;
  const conditions = [scope.isOfFamily(source), conditionOf(scope, source, filter)];

  if (query.before) conditions.push(before(scope, terms, query.before));

  const stretches = stretchesOf(scope, terms, query);
  const order = orderBy(scope, terms);
  const rows = (stretch: string): string => `from ${source.from}${where([...conditions, stretch])}`;

  if (!stretches) return rows(TRUE) + order;

  const plainOrder = orderBy(
    scope,
    terms.map((term, index) => (index === 0 ? { ...term, nullable: false } : term)),
  );

  if (stretches.length < 2) return rows(anyOf(stretches)) + plainOrder;
  if (limit === undefined || lock || sort[0]?.path.length !== 0) {
    return rows(anyOf(stretches)) + order;
  }

  // No planner walks an index for "greater, or null", so each stretch gives a page of its own.
  const id = termOf(source, source.table.id).sql;
  const page = plainOrder + paging(scope, limit + offset);
  const pages = stretches.map(
    (stretch) => `select id from (select ${id} as id ${rows(stretch)}${page}) stretch`,
  );

  return `from (${pages.join(' union all ')}) page cross join ${source.from} where ${id} = page.id${order}`;
}

/** An application's own key may read any column of the table, even one that no member has. */
function isOwnColumn({ path, by }: SortKey): boolean {
  return path.length === 0 && by.kind !== 'custom';
}

export function compileFind(compiler: Compiler, query: Query): Reading<Row> {
  const { schema, sort, limit, offset, withPositions, lock } = query;
  const scope = compiler.scope();
  const source = scope.source(schema);
  const reader = compiler.readerOf(schema);
  const terms = orderTerms(scope, source, sort);

  const positions = withPositions
    ? terms.map(({ sql, codec }, index) => `, ${codec.select(sql)} as p${index}`).join('')
    : '';

  let rows = rowsOf(scope, source, terms, query) + paging(scope, limit, offset);

  if (lock) {
    rows += scope.dialect.lock;
  } else if (offset && scope.dialect.selectsSkippedRows && sort.every(isOwnColumn)) {
    // Converting the values of skipped rows would cost several times as much as skipping them.
    rows = `from (select ${reader.bareList} ${rows}) ${MAIN}${orderBy(scope, terms)}`;
  }

  const text = `select ${reader.list}${positions} ${rows}`;

  return {
    statement: compiler.statement(text, scope),
    read: withPositions
      ? (cells): Row => ({
          ...reader.read(cells),
          position: positionIn(cells, reader.width, terms),
        })
      : (cells): Row => reader.read(cells),
  };
}

export function compileGet(
  compiler: Compiler,
  schema: Schema,
  ids: readonly string[],
  lock: boolean,
): Statement {
  const scope = compiler.scope();
  const source = scope.source(schema);
  const id = termOf(source, source.table.id);
  const conditions = where([scope.oneOf(id, ids), scope.isOfFamily(source)]);

  // Writers that take their locks in one order do not deadlock.
  const order = lock && ids.length > 1 ? ` order by ${id.sql}` : '';
  const ending = lock ? order + scope.dialect.lock : '';

  return compiler.statement(
    `select ${compiler.readerOf(schema).list} from ${source.from}${conditions}${ending}`,
    scope,
  );
}

export function compileCount(compiler: Compiler, schema: Schema, filter: Filter): Statement {
  const scope = compiler.scope();
  const source = scope.source(schema);
  const conditions = where([scope.isOfFamily(source), conditionOf(scope, source, filter)]);

  return compiler.statement(`select count(*) as c0 from ${source.from}${conditions}`, scope);
}

export function compileRelated(compiler: Compiler, query: RelatedQuery): Reading<RelatedRow> {
  const { schema, filter, sort, relationship, parentIds, limitEach, limit } = query;
  const scope = compiler.scope();
  const source = scope.source(schema);
  const reader = compiler.readerOf(schema);
  const { parentId, bridge, condition } = parentageOf(scope, source, relationship, parentIds);

  const order = orderBy(scope, orderTerms(scope, source, sort));
  const list = `${reader.list}, ${parentId.codec.select(parentId.sql)} as parent`;
  const join = bridge ? ` join ${bridge.from} on ${bridge.far} = ${bridge.near}` : '';
  const conditions = [condition, scope.isOfFamily(source), conditionOf(scope, source, filter)];
  const rows = `from ${source.from}${join}${where(conditions)}`;

  const text =
    limitEach === undefined
      ? `select ${list} ${rows}${order}`
      : `select * from (select ${list}, row_number() over (partition by ${parentId.sql}${order}) as place ${rows}) ranked` +
        ` where place <= ${scope.count(limitEach)} order by place`;

  return {
    statement: compiler.statement(text + paging(scope, limit), scope),
    read: (cells) => ({
      parentId: parentId.codec.decode(cells[reader.width]) as string,
      row: reader.read(cells),
    }),
  };
}
