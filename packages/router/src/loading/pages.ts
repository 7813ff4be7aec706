import type { Position, Query } from '@resourcery/store';
import { awaitAll, type Entry } from '@resourcery/store/internal';

import { Cursors, type Cursor } from '../parse/cursor';
import { isBackward, type Page } from '../parse/page';
import type { Listing } from '../render/page-links';
import type { ScopedReader } from './scoped-reader';

/** The rows of one type that a collection holds, before the reader adds the scope. */
export type CollectionQuery = Pick<Query, 'schema' | 'filter' | 'sort'>;

/** Reads a page by offset from one source. */
export async function offsetPage(
  reader: ScopedReader,
  source: CollectionQuery,
  { offset, limit }: Page,
  counts: boolean,
): Promise<Listing> {
  if (!counts) {
    const entries = await reader.find({ ...source, offset, limit: limit + 1 });

    return { entries: entries.slice(0, limit), count: undefined, hasMore: entries.length > limit };
  }

  const [entries, count] = await awaitAll([
    reader.find({ ...source, offset, limit }),
    reader.count(source.schema, source.filter),
  ]);

  return { entries, count, hasMore: offset + limit < count };
}

/** Reads a page by offset from sources that follow one another, as unrelated types do. */
export async function chainedPage(
  reader: ScopedReader,
  sources: readonly CollectionQuery[],
  { offset, limit }: Page,
): Promise<Listing> {
  const entries: Entry[] = [];
  let count = 0;

  for (const source of sources) {
    const size = await reader.count(source.schema, source.filter);

    if (entries.length < limit && offset < count + size) {
      entries.push(
        ...(await reader.find({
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

/** The part of one source that lies between two cursors, if any does. */
function rangeOf(
  source: CollectionQuery,
  index: number,
  after: Cursor | undefined,
  before: Cursor | undefined,
): Query | undefined {
  if (index < (after?.index ?? 0) || index > (before?.index ?? Infinity)) return undefined;

  return {
    ...source,
    after: after?.index === index ? after.position : undefined,
    before: before?.index === index ? before.position : undefined,
  };
}

/** Null is the greatest value either way, so turning every key round reverses the order exactly. */
function reversed({ sort, after, before, ...rest }: Query): Query {
  const keys = sort.map((key) => ({ ...key, descending: !key.descending }));

  return { ...rest, sort: keys, after: before, before: after };
}

/** Reads a page by its position in the order, which costs the same at any depth. */
export async function cursorPage(
  reader: ScopedReader,
  sources: readonly CollectionQuery[],
  page: Page,
  counts: boolean,
): Promise<Listing> {
  const cursors = new Cursors(sources);
  const after = cursors.decode(page.after, 'page[after]');
  const before = cursors.decode(page.before, 'page[before]');
  const backward = isBackward(page);

  const numbered = [...sources.entries()];
  let found: { index: number; entry: Entry; position: Position }[] = [];

  for (const [index, source] of backward ? numbered.reverse() : numbered) {
    // One more than the page holds tells whether another follows.
    const limit = page.limit + 1 - found.length;
    const range = rangeOf(source, index, after, before);
    if (!range || limit === 0) continue;

    const rows = await reader.findWithPositions({ ...(backward ? reversed(range) : range), limit });

    found = found.concat(rows.map((row) => ({ index, ...row })));
  }

  const items = found.slice(0, page.limit);
  let count = 0;

  if (backward) items.reverse();

  for (const { schema, filter } of counts ? sources : []) {
    count += await reader.count(schema, filter);
  }

  return {
    entries: items.map(({ entry }) => entry),
    count: counts ? count : undefined,
    hasMore: found.length > page.limit,
    cursors: items.map((item) => cursors.encode(item)),
  };
}
