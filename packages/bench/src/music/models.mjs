import { defineResource } from '@resourcery/core';
import { mapping } from '@resourcery/sql';

class Artist {}
class Album {}
class Genre {}
class MediaType {}
class Playlist {}
class Track {}

const id = { type: 'integer' };
const name = { type: 'string' };
const tracksOf = (inverse) => ({ tracks: { target: () => Track, inverse } });

defineResource(Artist, {
  type: 'artists',
  id,
  attributes: { name },
  toMany: { albums: { target: () => Album, inverse: 'artist' } },
});

defineResource(Album, {
  type: 'albums',
  id,
  attributes: { title: { type: 'string', required: true } },
  toOne: { artist: { target: () => Artist, inverse: 'albums', required: true } },
  toMany: tracksOf('album'),
});

for (const [model, type, inverse] of [
  [Genre, 'genres', 'genre'],
  [MediaType, 'media-types', 'mediaType'],
  [Playlist, 'playlists', 'playlists'],
]) {
  defineResource(model, { type, id, attributes: { name }, toMany: tracksOf(inverse) });
}

defineResource(Track, {
  type: 'tracks',
  id,
  attributes: {
    name: { type: 'string', required: true },
    composer: { type: 'string' },
    milliseconds: { type: 'integer', required: true },
    bytes: { type: 'integer' },
    unitPrice: { type: 'decimal', required: true },
  },
  toOne: {
    album: { target: () => Album, inverse: 'tracks' },
    genre: { target: () => Genre, inverse: 'tracks' },
    mediaType: { target: () => MediaType, inverse: 'tracks', required: true },
  },
  toMany: { playlists: { target: () => Playlist, inverse: 'tracks' } },
});

export const resources = [Artist, Album, Genre, MediaType, Playlist, Track];

export const mappings = [
  mapping(Playlist, {
    joins: {
      tracks: { table: 'playlist_tracks', column: 'playlist_id', targetColumn: 'track_id' },
    },
  }),
];
