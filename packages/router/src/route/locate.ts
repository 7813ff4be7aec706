import type { Incoming } from '../mount/messages';
import type { Application } from '../setup/application';
import type { PrefixMatch } from './prefix';

/** A URL that lies under the router's prefix. */
export interface Location extends PrefixMatch {
  /** What this request's links start with. It needs no escaping in JSON or in a header. */
  readonly base: string;
  /** The query string, without its question mark. */
  readonly search: string;
}

/** A segment that is not valid percent-encoding names nothing, and no id has a NUL in it. */
const UNREADABLE = '\u0000';

/** No route is this long, and decoding the rest of a huge `href` would only burn time. */
const MOST_SEGMENTS = 100;

function decode(segment: string): string {
  try {
    return segment.includes('%') ? decodeURIComponent(segment) : segment;
  } catch {
    return UNREADABLE;
  }
}

/** The decoded segments of a path. A trailing slash is ignored. */
export function segmentsOf(path: string): string[] {
  const segments = path.split('/', MOST_SEGMENTS).slice(1);
  if (segments.at(-1) === '') segments.pop();

  return segments.map(decode);
}

/** Finds where the router's part of a URL begins, if it has one. */
export function locate(
  { prefix, origin }: Application,
  { url, mountPath }: Pick<Incoming, 'url' | 'mountPath'>,
): Location | undefined {
  const question = url.indexOf('?');
  const search = question === -1 ? '' : url.slice(question + 1);
  const target = question === -1 ? url : url.slice(0, question);

  // A proxy may send the absolute form. Its host is never used.
  const segments = segmentsOf(
    target.startsWith('/') ? target : target.replace(/^\w+:\/\/[^/]*/, ''),
  );
  const mounted = mountPath === '' ? [] : segmentsOf(mountPath);

  // The prefix may follow the path that the framework mounts the router at, or repeat it.
  const below = prefix.match(mounted.length === 0 ? segments : segments.slice(mounted.length));
  const match = below ?? prefix.match(segments);
  if (!match) return undefined;

  const mount = (below ? mounted : [])
    .filter(Boolean)
    .map((segment) => `/${encodeURIComponent(segment)}`);

  return {
    params: match.params,
    rest: match.rest,
    search,
    base: origin + mount.join('') + prefix.fill(match.params),
  };
}
