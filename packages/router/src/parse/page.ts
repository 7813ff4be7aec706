import { BadRequestError } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';

import { CURSOR_PROFILE } from '../negotiate/media-types';
import type { Endpoint } from '../setup/endpoint';
import { onlyValue, refuseParameter, wholeNumber, type Parameter } from './query-string';

/** The part of a collection that a request asks for. */
export interface Page {
  readonly style: 'number' | 'offset' | 'cursor';
  readonly offset: number;
  readonly limit: number;
  /** An empty cursor stands for the collection's start here, and for its end in `before`. */
  readonly after?: string;
  readonly before?: string;
}

const STYLES: Readonly<Record<string, Page['style']>> = {
  number: 'number',
  offset: 'offset',
  after: 'cursor',
  before: 'cursor',
};
const MEMBERS = ['number', 'size', 'offset', 'limit', 'after', 'before'];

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
  prefersCursor: boolean,
): Page {
  const given = new Map<string, Parameter>();
  let style: Page['style'] | undefined;

  for (const parameter of parameters) {
    const member = parameter.family === 'page' ? parameter.keys.join() : parameter.name;

    if (!MEMBERS.includes(member)) {
      refuseParameter(
        parameter.name,
        `${quote(parameter.name)} is not known. page takes: ${MEMBERS.join(', ')}.`,
      );
    }

    const key = member === 'limit' ? 'size' : member;

    if (given.has(key) || (style && STYLES[member] && style !== STYLES[member])) {
      refuseParameter(
        parameter.name,
        `${quote(parameter.name)} cannot be combined with the other page parameters.`,
      );
    }

    given.set(key, parameter);
    style ??= STYLES[member];
  }

  const [size, number, offset, after, before] = ['size', 'number', 'offset', 'after', 'before'].map(
    (key) => given.get(key),
  );

  style ??= prefersCursor
    ? 'cursor'
    : size?.name.includes('limit')
      ? 'offset'
      : (endpoint.options.pagination ?? 'number');

  const cursors = { after: after && onlyValue(after), before: before && onlyValue(before) };
  const isRange = Boolean(cursors.after && cursors.before);
  const limit = size ? sizeFrom(size, maxSize) : isRange ? maxSize : endpoint.pageSize;
  const start = number ? (wholeNumber(number, 1) - 1) * limit : offset ? wholeNumber(offset, 0) : 0;

  if (!Number.isSafeInteger(start + limit + 1)) {
    refuseParameter((number ?? offset)?.name ?? 'page', 'No collection has a page this far in.');
  }

  return { style, offset: start, limit, ...cursors };
}
