// Three endpoints written by hand on node:http and pg, with Resourcery's bodies and headers.

import { hash } from 'node:crypto';

import pg from 'pg';

import { listen, POOL_SIZE } from '../../measure/listen.mjs';
import { albumText, artistText, pagingText, trackText } from './bare-text.mjs';

const COLUMNS =
  'name, composer, milliseconds, bytes, unit_price, album_id, genre_id, media_type_id';

const STATEMENTS = {
  track: `select id, ${COLUMNS} from tracks where id = $1`,

  // The page, its includes and the count in one round trip.
  page: `
    select page.*, albums.title, albums.artist_id, artists.name, (select count(*) from tracks)
    from (select id, ${COLUMNS} from tracks order by id limit $1 offset $2) page
    left join albums on albums.id = page.album_id
    left join artists on artists.id = albums.artist_id
    order by page.id`,

  relatives: `
    select exists (select from albums where id = $1)
      and exists (select from genres where id = $2)
      and exists (select from media_types where id = $3)`,

  insert: `
    insert into tracks (${COLUMNS}) values ($1, $2, $3, $4, $5, $6, $7, $8)
    returning id, ${COLUMNS}`,
};

let pool;

async function run(client, name, values) {
  return (await client.query({ name, text: STATEMENTS[name], values, rowMode: 'array' })).rows;
}

function answer(response, status, members, location) {
  const body = Buffer.from(`{"jsonapi":{"version":"1.1"},${members}}`);

  const headers = {
    'content-type': 'application/vnd.api+json',
    'content-length': body.length,
    vary: 'Accept',
    etag: `"${hash('sha1', body, 'base64url')}"`,
  };

  if (location) headers.location = location;

  response.writeHead(status, headers).end(body);
}

function refuse(response, status) {
  response.writeHead(status).end();
}

async function readTrack(response, id) {
  const [row] = await run(pool, 'track', [id]);
  if (!row) return refuse(response, 404);

  answer(response, 200, `"data":${trackText(row)},"links":{"self":"/tracks/${row[0]}"}`);
}

async function listTracks(response, parameters) {
  const number = Number(parameters.get('page[number]'));
  const size = Number(parameters.get('page[size]'));
  const rows = await run(pool, 'page', [size, (number - 1) * size]);

  if (rows.length === 0) return refuse(response, 404);

  const albumIds = new Set();
  const artistIds = new Set();
  let tracks = '';
  let albums = '';
  let artists = '';

  for (const row of rows) {
    const album = row[6];

    tracks += (tracks && ',') + trackText(row);
    if (album === null || albumIds.has(album)) continue;

    const [title, artist, artistName] = row.slice(9);

    albumIds.add(album);
    albums += (albums && ',') + albumText(album, title, artist);
    if (artistIds.has(artist)) continue;

    artistIds.add(artist);
    artists += `,${artistText(artist, artistName)}`;
  }

  const paging = pagingText(number, size, Number(rows[0].at(-1)));

  answer(response, 200, `"data":[${tracks}],"included":[${albums}${artists}],${paging}`);
}

function readBody(request) {
  return new Promise((resolve, reject) => {
    const chunks = [];

    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', () => resolve(Buffer.concat(chunks).toString()));
    request.on('error', reject);
  });
}

async function insertTrack(values, relatives) {
  const client = await pool.connect();

  try {
    await client.query('begin');

    const [[areThere]] = await run(client, 'relatives', relatives);
    const [row] = areThere ? await run(client, 'insert', [...values, ...relatives]) : [];

    await client.query('commit');

    return row;
  } catch (error) {
    await client.query('rollback');
    throw error;
  } finally {
    client.release();
  }
}

async function createTrack(request, response) {
  const { attributes, relationships } = JSON.parse(await readBody(request)).data;
  const { name, composer, milliseconds, bytes, unitPrice } = attributes;
  const { album, genre, mediaType } = relationships;

  if (typeof name !== 'string' || !Number.isInteger(milliseconds)) return refuse(response, 422);

  const row = await insertTrack(
    [name, composer, milliseconds, bytes, unitPrice],
    [album.data.id, genre.data.id, mediaType.data.id],
  );

  if (!row) return refuse(response, 404);

  answer(response, 201, `"data":${trackText(row)}`, `/tracks/${row[0]}`);
}

async function route(request, response) {
  const { method, url } = request;

  if (method === 'POST' && url === '/tracks') return createTrack(request, response);
  if (url.startsWith('/tracks/')) return readTrack(response, url.slice(8));
  if (url.startsWith('/tracks?')) return listTracks(response, new URLSearchParams(url.slice(8)));

  refuse(response, 404);
}

export async function start(url) {
  pool = new pg.Pool({ connectionString: url, max: POOL_SIZE });

  const origin = await listen((request, response) =>
    route(request, response).catch((error) => {
      if (request.complete) console.error(error);
      refuse(response, 500);
    }),
  );

  return { origin };
}
