import { JSON_API, post } from '../measure/http.mjs';
import { SIZES } from './database.mjs';

const ATOMIC = `${JSON_API}; ext="https://jsonapi.org/ext/atomic"`;

const relative = (type, n, count) => ({ data: { type, id: String((n % count) + 1) } });

function newTrack(n) {
  return {
    type: 'tracks',
    attributes: {
      name: `New track ${n}`,
      composer: 'A "new" composer',
      milliseconds: 200_000 + n,
      bytes: 6_000_000 + n,
      unitPrice: '0.99',
    },
    relationships: {
      album: relative('albums', n, SIZES.albums),
      genre: relative('genres', n, SIZES.genres),
      mediaType: relative('media-types', n, SIZES.mediaTypes),
    },
  };
}

/** One POST for each of so many tracks. */
export function separateCreates(count) {
  return Array.from({ length: count }, (_, n) => post('/tracks', { data: newTrack(n) }));
}

/** One request that creates so many tracks. With local ids, the router takes them one at a time. */
export function atomicCreates(count, { hasLocalIds = false } = {}) {
  const operations = Array.from({ length: count }, (_, n) => ({
    op: 'add',
    data: { ...newTrack(n), ...(hasLocalIds && { lid: String(n) }) },
  }));

  return post('/operations', { 'atomic:operations': operations }, ATOMIC);
}
