import type { HttpRequest } from './messages';

/** The URL that a request is routed by, and the part of it that the framework has matched. */
export type Target = Pick<HttpRequest, 'url' | 'mountPath'>;

/** A scheme and a plain host. URL parsers disagree on where any other host ends. */
const AUTHORITY = /^https?:\/\/(?:[\w.-]+|\[[\da-f:.]+\])(?::\d+)?(?=\/)/i;

/** Cuts the scheme and host from a target in absolute form, as a proxy may send. They are never used. */
export function originForm(url: string): string {
  return url.startsWith('/') ? url : url.replace(AUTHORITY, '');
}

/** What mounting middleware has cut from the front of the path, if that is the only change to it. */
export function removedPrefix(originalUrl: string, url: string): string | undefined {
  const [whole = ''] = originalUrl.split('?', 1);
  const [path = ''] = url.split('?', 1);

  return path.startsWith('/') && whole.endsWith(path) ? whole.slice(0, -path.length) : undefined;
}

/** The target of a request whose URL is relative to the path that the router is mounted at. */
export function mountedAt(mountPath: string, url: string): Target {
  return { url: mountPath + url, mountPath };
}
