import type { Schema } from '@resourcery/core';
import type { Filter, Query, Row, SortKey } from '@resourcery/store';
import { NONE, together, type Entry, type UnitOfWork } from '@resourcery/store/internal';

import { Cursors, type Place } from '../parse/cursor';
import type { Page } from '../parse/page';

/** The rows of one type that a collection holds, with every rule applied. */
export interface Source {
  readonly schema: Schema;
  readonly filter: Filter;
  readonly sort: readonly SortKey[];
}

/** One page of a collection. */
export interface Listing {
  readonly entries: readonly Entry[];
  readonly count: number | undefined;
  /** Whether more follows, in the direction in which the page was read. */
  readonly hasMore: boolean;
  /** Each entry's cursor, under cursor paging. */
  readonly cursors?: readonly string[];
}

/** Reads a page by offset from one source. */
export async function offsetPage(
  unit: UnitOfWork,
  source: Source,
  { offset, limit }: Page,
  counts: boolean,
): Promise<Listing> {
  if (!counts) {
    const entries = await unit.find({ ...source, offset, limit: limit + 1 });

    return { entries: entries.slice(0, limit), count: undefined, hasMore: entries.length > limit };
  }

  const [entries, count] = await together([
    unit.find({ ...source, offset, limit }),
    unit.count(source.schema, source.filter),
  ]);

  return { entries, count, hasMore: offset + limit < count };
}

/** Reads a page by offset from sources that follow one another, as unrelated types do. */
export async function chainedPage(
  unit: UnitOfWork,
  sources: readonly Source[],
  { offset, limit }: Page,
): Promise<Listing> {
  const entries: Entry[] = [];
  let count = 0;

  for (const source of sources) {
    const size = await unit.count(source.schema, source.filter);

    if (entries.length < limit && offset < count + size) {
      entries.push(
        ...(await unit.find({
          ...source,
          offset: Math.max(0, offset - count),
          limit: limit - entries.length,
        })),
      );
    }

    count += size;
  }

  return { entries, count, hasMore: offset + limit < count };
}

/** Whether a page is read from its end. With both cursors it is read from the start. */
export function isBackward({ after, before }: Page): boolean {
  return before !== undefined && !after && (before !== '' || after === undefined);
}

/** The part of one source that lies between two places, if any does. */
function stretchOf(
  { schema, filter, sort }: Source,
  index: number,
  after: Place | undefined,
  before: Place | undefined,
): Query | undefined {
  if (filter === NONE || index < (after?.index ?? 0) || index > (before?.index ?? Infinity)) {
    return undefined;
  }

  return {
    schema,
    filter,
    sort,
    after: after?.index === index ? after.position : undefined,
    before: before?.index === index ? before.position : undefined,
  };
}

/** Null is the greatest value either way, so turning every key round reverses the order exactly. */
function reversed({ sort, after, before, ...rest }: Query): Query {
  const keys = sort.map((key) => ({ ...key, descending: !key.descending }));

  return { ...rest, sort: keys, after: before, before: after };
}

async function countAll(unit: UnitOfWork, sources: readonly Source[]): Promise<number> {
  let count = 0;

  for (const { schema, filter } of sources) count += await unit.count(schema, filter);

  return count;
}

/** Reads a page by its place in the order, which costs the same at any depth. */
export async function cursorPage(
  unit: UnitOfWork,
  sources: readonly Source[],
  page: Page,
  counts: boolean,
): Promise<Listing> {
  const cursors = new Cursors(sources);
  const after = cursors.decode(page.after, 'page[after]');
  const before = cursors.decode(page.before, 'page[before]');
  const backward = isBackward(page);

  const numbered = [...sources.entries()];
  let found: { index: number; schema: Schema; row: Row }[] = [];

  for (const [index, source] of backward ? numbered.reverse() : numbered) {
    // One more than the page holds tells whether another follows.
    const limit = page.limit + 1 - found.length;
    const stretch = stretchOf(source, index, after, before);
    if (!stretch || limit === 0) continue;

    const query = { ...(backward ? reversed(stretch) : stretch), limit, withPositions: true };
    const rows = await (await unit.session).find(query);

    found = found.concat(rows.map((row) => ({ index, schema: source.schema, row })));
  }

  const items = found.slice(0, page.limit);

  if (backward) items.reverse();

  return {
    entries: items.map(({ schema, row }) => unit.entries.admit(schema, row)),
    count: counts ? await countAll(unit, sources) : undefined,
    hasMore: found.length > page.limit,
    cursors: items.map(({ index, row }) => cursors.encode({ index, position: row.position ?? [] })),
  };
}
