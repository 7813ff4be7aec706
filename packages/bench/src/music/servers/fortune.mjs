import fortune from 'fortune';
import fortuneHttp from 'fortune-http';
import jsonApi from 'fortune-json-api';
import postgresAdapter from 'fortune-postgres';
import pg from 'pg';

import { listen, POOL_SIZE } from '../../measure/listen.mjs';

// pg warns that Fortune queues several queries on one connection.
process.noDeprecation = true;

const TYPES = {
  artists: { name: String, albums: [['albums'], 'artist'] },
  albums: { title: String, artist: ['artists', 'albums'], tracks: [['tracks'], 'album'] },
  genres: { name: String, tracks: [['tracks'], 'genre'] },
  'media-types': { name: String, tracks: [['tracks'], 'mediaType'] },
  playlists: { name: String, tracks: [['tracks'], 'playlists'] },
  tracks: {
    name: String,
    composer: String,
    milliseconds: Number,
    bytes: Number,
    unitPrice: String,
    album: ['albums', 'tracks'],
    genre: ['genres', 'tracks'],
    mediaType: ['media-types', 'tracks'],
    playlists: [['playlists'], 'tracks'],
  },
};

const typeMap = Object.fromEntries(
  Object.keys(TYPES).map((type) => [type, `fortune_${type.replace('-', '_')}`]),
);

const members = (table, column) =>
  `array(select id from ${table} where ${column} = owner.id order by id)`;

// Fortune keeps each to-many in an array column, so it cannot use the tables of the others.
const COPY = `
  truncate ${Object.values(typeMap).join(', ')};

  insert into fortune_artists (id, name, albums)
  select id, name, ${members('albums', 'artist_id')} from artists owner;

  insert into fortune_albums (id, title, artist, tracks)
  select id, title, artist_id, ${members('tracks', 'album_id')} from albums owner;

  insert into fortune_genres (id, name, tracks)
  select id, name, ${members('tracks', 'genre_id')} from genres owner;

  insert into fortune_media_types (id, name, tracks)
  select id, name, ${members('tracks', 'media_type_id')} from media_types owner;

  insert into fortune_tracks
    (id, name, composer, milliseconds, bytes, "unitPrice", album, genre, "mediaType")
  select * from tracks order by id;

  select setval('fortune_tracks_id_seq', max(id)) from tracks;`;

export async function start(url) {
  const pool = new pg.Pool({ connectionString: url, max: POOL_SIZE });
  const storage = { pool, typeMap, primaryKeyType: 'serial', generatePrimaryKey: null };
  const store = fortune(TYPES, { adapter: [postgresAdapter, storage] });

  await store.connect();

  const listener = fortuneHttp(store, {
    serializers: [[jsonApi, { jsonSpaces: 0, inflectType: false, inflectKeys: false }]],
    settings: { useCompression: false, useETag: false },
  });

  const origin = await listen((request, response) =>
    listener(request, response).catch((error) => request.complete && console.error(error)),
  );

  return { origin, copy: COPY };
}
