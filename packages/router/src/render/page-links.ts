import type { Links, Meta } from '@resourcery/core';
import type { Entry } from '@resourcery/store/internal';

import { isBackward, type Page } from '../parse/page';
import { encodeParameters } from '../parse/query-string';
import type { RequestQuery } from '../parse/request-query';

/** One page of a collection. */
export interface Listing {
  readonly entries: readonly Entry[];
  readonly count: number | undefined;
  /** Whether more follows, in the direction in which the page was read. */
  readonly hasMore: boolean;
  /** Each entry's cursor, under cursor paging. */
  readonly cursors?: readonly string[];
}

type LinkTo = (members: Readonly<Record<string, string | number>>) => string;

/** A URL with the request's own parameters. */
export function selfLink(url: string, { kept, pageParameters }: RequestQuery): string {
  return kept.length + pageParameters.length === 0
    ? url
    : `${url}?${encodeParameters([...kept, ...pageParameters]).join('&')}`;
}

function offsetLinks(
  linkTo: LinkTo,
  { style, offset, limit }: Page,
  { count, hasMore }: Listing,
): Links {
  const at = (start: number): string =>
    linkTo(
      style === 'number' ? { number: start / limit + 1, size: limit } : { offset: start, limit },
    );
  const last = count === undefined ? undefined : Math.max(0, Math.ceil(count / limit) - 1) * limit;
  const isPastEnd = last !== undefined && offset >= last + limit;

  return {
    first: at(0),
    prev: offset === 0 ? null : at(isPastEnd ? last : Math.max(0, offset - limit)),
    next: hasMore ? at(offset + limit) : null,
    ...(last !== undefined && { last: at(last) }),
  };
}

function cursorLinks(linkTo: LinkTo, page: Page, { cursors = [], hasMore }: Listing): Links {
  const size = page.limit;
  const hasPrevious = isBackward(page) ? hasMore : Boolean(page.after);
  const hasNext = Boolean(page.before) || (hasMore && !isBackward(page));

  // An empty page lies at an end of the collection, unless it is a range.
  const first = cursors[0] ?? (page.after && page.before) ?? '';
  const last = cursors.at(-1) ?? (page.before && page.after) ?? '';

  return {
    first: linkTo({ after: '', size }),
    prev: hasPrevious ? linkTo({ before: first, size }) : null,
    next: hasNext ? linkTo({ after: last, size }) : null,
    last: linkTo({ before: '', size }),
  };
}

/** The links from one page of a collection to the others. They keep the request's other parameters. */
export function pageLinks(url: string, query: RequestQuery, page: Page, listing: Listing): Links {
  const kept = encodeParameters(query.kept);

  const linkTo: LinkTo = (members) => {
    // A page's values are digits or base64url, which need no encoding.
    const own = Object.entries(members).map(([name, value]) => `page%5B${name}%5D=${value}`);

    return `${url}?${[...kept, ...own].join('&')}`;
  };

  return (page.style === 'cursor' ? cursorLinks : offsetLinks)(linkTo, page, listing);
}

/** What a page says of its collection. */
export function pageMeta(page: Page, { count, hasMore }: Listing): Meta {
  const counts = count === undefined ? {} : { count, totalPages: Math.ceil(count / page.limit) };
  if (page.style !== 'cursor') return counts;

  const rangeTruncated = (Boolean(page.after && page.before) && hasMore) || undefined;

  return count === undefined && !rangeTruncated
    ? counts
    : { ...counts, page: { total: count, rangeTruncated } };
}
