import { valueIn } from './segments';

/** Escapes what JSON or a header could not hold, and keeps escapes and an IPv6 host's brackets. */
export function escapeBaseUrl(baseUrl: string): string {
  return baseUrl.replace(/[^%[\]]+/g, encodeURI).replace(/\/$/, '');
}

/** Cuts from a base URL the last segments that `next` starts with, so that links have them once. */
export function withoutOverlap(baseUrl: string, next: readonly string[]): string {
  if (baseUrl === '' || next.length === 0) return baseUrl;

  const parts = baseUrl.split('/');
  const pathLength = parts.length - (baseUrl.startsWith('/') ? 1 : 3);

  for (let length = Math.min(pathLength, next.length); length > 0; length--) {
    if (parts.slice(-length).every((part, index) => valueIn(part) === next[index])) {
      return parts.slice(0, -length).join('/');
    }
  }

  return baseUrl;
}
