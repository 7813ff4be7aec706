import { createHash } from 'node:crypto';

import { applyNaming } from '@resourcery/core/internal';

/** PostgreSQL silently truncates a longer name. */
const MAX_NAME_BYTES = 63;

/** Joins words into a name that every database takes whole. */
export function defaultName(...words: string[]): string {
  const name = words.map((word) => applyNaming(word, 'snake_case')).join('_');
  if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return name;

  const hash = createHash('sha256').update(name).digest('hex').slice(0, 8);
  const start = Array.from(name);

  while (Buffer.byteLength(start.join('')) >= MAX_NAME_BYTES - hash.length) start.pop();

  return `${start.join('')}_${hash}`;
}
