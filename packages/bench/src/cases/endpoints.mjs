// Whole requests on PostgreSQL, against a bare server and the server peers.

import { assertEquivalent, assertIdentical, assertSame } from '../measure/equivalence.mjs';
import { get, load, send } from '../measure/http.mjs';
import { atLeast, bestPeer, peerTargets, RATE, ratio, target } from '../measure/measurement.mjs';
import { sql } from '../measure/sql.mjs';
import { SIZES } from '../music/database.mjs';
import { separateCreates } from '../music/requests.mjs';
import { startServer } from '../music/start-server.mjs';

const SCHEDULE = { rounds: 7, warmUps: 2 };
const TURN = { connections: 10, seconds: 1.2 };
const SHORT_TURN = { connections: 10, amount: 20 };
const COMPARED_REQUESTS = 4;

const RESOURCERY = { name: 'Resourcery', module: 'resourcery', role: 'subject' };
const BARE = { name: 'bare node:http', module: 'bare', role: 'baseline' };

// `linkage` names the relationships that are compared. Nest writes only those that are included.
const FORTUNE = {
  name: 'Fortune',
  module: 'fortune',
  role: 'peer',
  linkage: ['album', 'genre', 'mediaType', 'artist'],
};

const NEST = {
  name: 'json-api-nestjs',
  module: 'nest',
  role: 'peer',
  linkage: [],
  tidy: tidyNestDocument,
};

/** json-api-nestjs includes a relative once for each parent, and unasked after a POST. */
function tidyNestDocument({ status, body }) {
  const { data, included = [] } = JSON.parse(body);
  const distinct = new Map(included.map((one) => [`${one.type}/${one.id}`, one]));

  return JSON.stringify({ data, included: status === 201 ? [] : [...distinct.values()] });
}

/** The status and headers. Of a date or a tag, only its presence counts. */
function headOf({ status, headers: { date, etag, ...headers } }) {
  return { status, headers, hasDate: Boolean(date), hasTag: Boolean(etag) };
}

function compare({ name, role, linkage, tidy }, answer, expected) {
  if (role === 'peer') {
    const body = tidy?.(answer) ?? answer.body;

    assertSame(name, answer.status, expected.status);
    assertEquivalent(name, body, expected.body, (member) => linkage.includes(member));
  } else {
    assertIdentical(name, answer.body, expected.body);
    assertSame(name, headOf(answer), headOf(expected));
  }
}

/** Starts the servers, and compares each one's answers with those of the subject before it. */
async function startServers(bench, entrants) {
  const servers = [];
  let expected;

  for (const entrant of bench.admit(entrants)) {
    const server = await startServer(bench, entrant);
    const answers = [];

    for (const request of server.requests.slice(0, COMPARED_REQUESTS)) {
      answers.push(await send(server.origin, request));
    }

    if (server.role === 'subject') expected = answers;
    else answers.forEach((answer, index) => compare(server, answer, expected[index]));

    servers.push(server);
  }

  return servers;
}

function race(bench, servers, beforeTurn) {
  return bench.interleave(servers, SCHEDULE, async (server) => {
    await beforeTurn?.(server);

    // A pool closes its idle connections while the others have their turns. This opens them again.
    await load(server, server.requests, SHORT_TURN);

    return load(server, server.requests, bench.isCheck ? SHORT_TURN : TURN);
  });
}

function judge(title, series, bare, againstPeers) {
  const [subject, baseline] = series;
  const againstBare = target(ratio(subject, baseline), `the rate of ${baseline.name}`, bare);

  return [{ title, unit: RATE, series, targets: [againstBare, ...againstPeers], isCharted: true }];
}

const everyoneWith = (requests) =>
  [RESOURCERY, BARE, FORTUNE, NEST].map((entrant) => ({ ...entrant, requests }));

const againstBestPeer = (series, bound) =>
  peerTargets(RATE, series[0], bestPeer(RATE, series), bound);

export async function getOne(bench) {
  const ids = Array.from({ length: 100 }, (_, n) => ((n * 33) % SIZES.tracks) + 1);
  const servers = await startServers(bench, everyoneWith(ids.map((id) => get(`/tracks/${id}`))));
  const series = await race(bench, servers);

  return judge('GET one track', series, atLeast(0.7), againstBestPeer(series, atLeast(3)));
}

export async function getList(bench) {
  const pages = (query) => Array.from({ length: 10 }, (_, n) => get(`/tracks?${query(n)}`));
  const numbered = (include) =>
    pages((n) => `include=${include}&page%5Bnumber%5D=${n + 1}&page%5Bsize%5D=100`);

  const nested = [
    { ...RESOURCERY, requests: numbered('album.artist') },
    { ...BARE, requests: numbered('album.artist') },
    {
      ...FORTUNE,
      requests: pages(
        (n) => `include=album.artist&page%5Boffset%5D=${n * 100}&page%5Blimit%5D=100`,
      ),
    },
  ];

  // json-api-nestjs cannot nest includes, so it meets Resourcery on the albums alone.
  const flat = [RESOURCERY, { ...NEST, linkage: ['album'] }].map((entrant) => ({
    ...entrant,
    name: `${entrant.name}, album only`,
    requests: numbered('album'),
  }));

  const entrants = bench.admit(flat).length === flat.length ? [...nested, ...flat] : nested;
  const series = await race(bench, await startServers(bench, entrants));
  const [subject, , fortune, flatSubject, nest] = series;

  return judge('GET 100 tracks with album.artist', series, atLeast(0.7), [
    ...peerTargets(RATE, subject, fortune, atLeast(5)),
    ...peerTargets(RATE, flatSubject, nest, atLeast(5)),
  ]);
}

function newTracksOf({ module, database }) {
  const source =
    module === 'fortune'
      ? 'name, album, genre, "mediaType" from fortune_tracks'
      : 'name, album_id, genre_id, media_type_id from tracks';

  return sql(database, {
    text: `select id, ${source} where id > ${SIZES.tracks} order by id`,
    rowMode: 'array',
  });
}

export async function post(bench) {
  const servers = await startServers(bench, everyoneWith(separateCreates(100)));
  const [expected, ...stored] = await Promise.all(servers.map(newTracksOf));

  assertSame(RESOURCERY.name, expected.length, COMPARED_REQUESTS);
  stored.forEach((rows, index) => assertSame(servers[index + 1].name, rows, expected));

  const series = await race(bench, servers, (server) => server.refill());

  return judge('POST a track', series, atLeast(0.6), againstBestPeer(series, atLeast(2)));
}
