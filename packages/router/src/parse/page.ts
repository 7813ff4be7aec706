import { BadRequestError } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';

import type { Endpoint } from '../model/endpoint';
import type { Parameter } from '../model/query';
import { CURSOR_PROFILE } from './media-types';
import { onlyValue, refuseParameter, wholeNumber } from './query-string';

/** The part of a collection that a request asks for. */
export interface Page {
  readonly style: 'number' | 'offset' | 'cursor';
  readonly offset: number;
  readonly limit: number;
  /** An empty cursor stands for the collection's start here, and for its end in `before`. */
  readonly after?: string;
  readonly before?: string;
}

/** Whether a collection can be paged by cursor, and whether the request's `Accept` would like that. */
export interface CursorSupport {
  readonly isPossible: boolean;
  readonly isPreferred: boolean;
}

const MEMBERS = ['number', 'size', 'offset', 'limit', 'after', 'before'] as const;

type Member = (typeof MEMBERS)[number];
type Members = Partial<Record<Member, Parameter>>;

/** The members that decide the style. `size` and `limit` go with any. */
const STYLES: Partial<Record<Member, Page['style']>> = {
  number: 'number',
  offset: 'offset',
  after: 'cursor',
  before: 'cursor',
};

function clashes(one: Member, other: Member): boolean {
  return STYLES[one] && STYLES[other]
    ? one === other || STYLES[one] !== STYLES[other]
    : STYLES[one] === STYLES[other];
}

function membersOf(parameters: readonly Parameter[]): Members {
  const members: Members = {};

  for (const parameter of parameters) {
    const { name, family, keys } = parameter;
    const member = MEMBERS.find((known) => known === (family === 'page' ? keys.join() : name));

    if (!member) {
      refuseParameter(name, `${quote(name)} is not known. page takes: ${MEMBERS.join(', ')}.`);
    }

    const rival = MEMBERS.map((other) => clashes(member, other) && members[other]).find(Boolean);
    if (rival) {
      refuseParameter(name, `${quote(name)} cannot be combined with ${quote(rival.name)}.`);
    }

    members[member] = parameter;
  }

  return members;
}

function styleOf(members: Members, { options }: Endpoint, cursors: CursorSupport): Page['style'] {
  const cursor = members.after ?? members.before;

  if (cursor && !cursors.isPossible) {
    throw new BadRequestError({
      code: 'invalid-parameter',
      detail: 'This collection cannot be paged by cursor. Use page[number] or page[offset].',
      source: { parameter: 'sort' },
      links: { type: `${CURSOR_PROFILE}/unsupported-sort` },
    });
  }

  if (members.number) return 'number';
  if (members.offset) return 'offset';
  if (cursor ?? (cursors.isPreferred && cursors.isPossible)) return 'cursor';
  if (members.limit) return 'offset';

  const { pagination = 'number' } = options;

  return pagination === 'cursor' && !cursors.isPossible ? 'number' : pagination;
}

function sizeFrom(parameter: Parameter, maxSize: number): number {
  const size = wholeNumber(parameter, 1);
  if (size <= maxSize) return size;

  throw new BadRequestError({
    code: 'limit-exceeded',
    detail: `A page may have at most ${maxSize} resources. (limits.pageSize)`,
    source: { parameter: parameter.name },
    links: { type: `${CURSOR_PROFILE}/max-size-exceeded` },
    meta: { limit: 'pageSize', page: { maxSize } },
  });
}

/** Reads the `page` parameters, and a bare `offset` and `limit` where those are among them. */
export function parsePage(
  parameters: readonly Parameter[],
  endpoint: Endpoint,
  maxSize: number,
  cursors: CursorSupport,
): Page {
  const members = membersOf(parameters);
  const { number, offset, size = members.limit } = members;

  const after = members.after && onlyValue(members.after);
  const before = members.before && onlyValue(members.before);

  // The profile says that a request with both cursors defaults to the maximum page size.
  const usualSize = after && before ? maxSize : endpoint.pageSize;
  const limit = size ? sizeFrom(size, maxSize) : usualSize;
  const start = number ? (wholeNumber(number, 1) - 1) * limit : offset ? wholeNumber(offset, 0) : 0;

  if (!Number.isSafeInteger(start + limit + 1)) {
    refuseParameter((number ?? offset)?.name ?? 'page', 'No collection has a page this far in.');
  }

  return { style: styleOf(members, endpoint, cursors), offset: start, limit, after, before };
}

/** Whether a page is read from its end. With both cursors it is read from the start. */
export function isBackward({ after, before }: Page): boolean {
  return before !== undefined && !after && (before !== '' || after === undefined);
}
