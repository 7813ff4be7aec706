import type { Schema } from '@resourcery/core';
import type { Filter, Position, Query, RelatedQuery } from '@resourcery/store';

import type { Mapping } from '../mapping/mapping';
import type { RawRow } from '../session/channel';
import { linksTo, passes } from './conditions';
import { Ordering } from './ordering';
import { routeOf } from './routes';
import { allOf, Scope, type Statement } from './scope';
import { Selection } from './selection';

/** A statement that selects resources. */
export interface Read extends Statement {
  readonly selection: Selection;
  readonly positionIn?: (raw: RawRow) => Position;
}

/** SQLite takes no offset without a limit, and the databases spell "no limit" differently. */
function pageOf({ bind }: Scope, limit = Infinity, offset = 0): string {
  if (limit === Infinity && offset === 0) return '';

  return ` limit ${bind(Math.min(limit, Number.MAX_SAFE_INTEGER))} offset ${bind(offset)}`;
}

export function compileFind(mapping: Mapping, query: Query): Read {
  const { schema, filter, after, before, withPositions } = query;
  const scope = new Scope(mapping);
  const source = scope.source(schema);
  const selection = Selection.of(mapping, schema);
  const order = new Ordering(scope, source, query.sort);
  const columns = [
    ...selection.list(scope, source),
    ...(withPositions ? order.positionColumns : []),
  ];

  const condition = allOf([
    passes(scope, source, filter),
    after ? order.beyond(after, 'after') : 'true',
    before ? order.beyond(before, 'before') : 'true',
  ]);

  const page = pageOf(scope, query.limit, query.offset);
  const lock = query.lock ? scope.dialect.lock(source.alias) : '';

  return {
    ...scope.statement(
      `select ${columns.join(', ')} from ${source.from} where ${condition}${order.clause}${page}${lock}`,
    ),
    selection,
    positionIn: withPositions ? (raw): Position => order.positionIn(raw) : undefined,
  };
}

/** Selects one row that is being written, even if a listener has soft-deleted it. */
export function compileReload(mapping: Mapping, schema: Schema, id: string): Read {
  const scope = new Scope(mapping);
  const source = scope.source(schema);
  const selection = Selection.of(mapping, schema);
  const columns = selection.list(scope, source).join(', ');
  const hasId = scope.oneOf(scope.term(source, schema.id), [id]);

  return { ...scope.statement(`select ${columns} from ${source.from} where ${hasId}`), selection };
}

/** Selects the number of rows as `total`. */
export function compileCount(mapping: Mapping, schema: Schema, filter: Filter): Statement {
  const scope = new Scope(mapping);
  const source = scope.source(schema);

  return scope.statement(
    `select count(*) as total from ${source.from} where ${passes(scope, source, filter)}`,
  );
}

/** Selects relatives, each with its parent's id as `parent`. */
export function compileRelated(mapping: Mapping, query: RelatedQuery): Read {
  const { schema, relationship, limitEach = Infinity } = query;
  const scope = new Scope(mapping);
  const route = routeOf(scope, relationship, schema);
  const selection = Selection.of(mapping, schema);
  const order = new Ordering(scope, route.target, query.sort).clause;

  const columns = [
    ...selection.list(scope, route.target),
    `cast(${route.link} as text) as parent`,
  ].join(', ');

  const rows = `from ${route.from} where ${allOf([
    linksTo(scope, route, relationship, query.parentIds),
    passes(scope, route.target, query.filter),
  ])}`;

  const place = `row_number() over (partition by ${route.link}${order}) as place`;

  const sql =
    limitEach === Infinity
      ? `select ${columns} ${rows}${order}`
      : `select * from (select ${columns}, ${place} ${rows}) ranked where place <= ${scope.bind(limitEach)} order by place`;

  return { ...scope.statement(sql + pageOf(scope, query.limit)), selection };
}
