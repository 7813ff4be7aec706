import type { Application } from '../model/application';
import { withoutOverlap } from '../model/base-url';
import type { PrefixMatch } from '../model/prefix';
import { routeFor } from '../model/routes';
import { segmentsOf, valueIn } from '../model/segments';
import type { HttpRequest } from './mounts/messages';

/** A URL that lies under the router's prefix. */
export interface Location extends PrefixMatch {
  /** What this request's links start with. It needs no escaping in JSON or in a header. */
  readonly base: string;
  /** The query string, without its question mark. */
  readonly search: string;
}

/** Whether the mount path spells out the prefix, a first part of it, or the prefix and then a route. */
function repeatsPrefix(application: Application, mounted: readonly string[]): boolean {
  const { prefix } = application;
  const next = mounted[prefix.segments.length];

  return (
    prefix.startsLike(mounted) &&
    (next === undefined || routeFor(application, [next]) !== undefined)
  );
}

/** Finds where the router's part of a URL begins, if it has one. */
export function locate(
  application: Application,
  { url, mountPath }: Pick<HttpRequest, 'url' | 'mountPath'>,
): Location | undefined {
  const { prefix, origin } = application;
  const question = url.indexOf('?');
  const search = question === -1 ? '' : url.slice(question + 1);
  const segments = segmentsOf(question === -1 ? url : url.slice(0, question));
  const mounted = mountPath === '' ? [] : segmentsOf(mountPath);
  if (!segments || !mounted) return undefined;

  // The prefix follows the mount path or repeats it. Taking both would serve /api/api/posts too.
  const below =
    mounted.length === 0 || repeatsPrefix(application, mounted)
      ? undefined
      : prefix.match(segments.slice(mounted.length));
  const match = below ?? prefix.match(segments);
  if (!match) return undefined;

  const mount = below ? mounted.map(valueIn) : [];

  return {
    params: match.params,
    rest: match.rest,
    search,
    base:
      withoutOverlap(origin, mount) +
      mount.map((segment) => `/${encodeURIComponent(segment)}`).join('') +
      prefix.fill(match.params),
  };
}
