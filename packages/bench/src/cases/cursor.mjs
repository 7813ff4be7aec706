import { assertSame } from '../measure/equivalence.mjs';
import { get, load, send } from '../measure/http.mjs';
import { atMost, counted, ratio, target, TIME } from '../measure/measurement.mjs';
import { sql } from '../measure/sql.mjs';

const SERVER = new URL('../scale/plays-server.mjs', import.meta.url);
const SCHEDULE = { rounds: 9, warmUps: 2 };
const TURN = { connections: 1, seconds: 0.5 };
const PAGE_SIZE = 25;
const FIRST_PAGE = `/plays?sort=playedAt&page%5Bafter%5D=&page%5Bsize%5D=${PAGE_SIZE}`;

/** Four rows share each time, and the times are not in the order of the ids. */
const insertPlays = (count) => `
  insert into plays (played_at, seconds)
  select to_timestamp(1600000000 + n::bigint * 7919 % ${count / 4}), n % 600
  from generate_series(1, ${count}) n`;

/** The last page of a long table against the first, both reached through `page[after]`. */
export async function cursor(bench) {
  const count = bench.isCheck ? 1000 : 1_000_000;
  const database = await bench.createDatabase();
  const worker = bench.startWorker('Resourcery', SERVER);
  const origin = await worker.call('start', database);

  await sql(database, insertPlays(count), 'vacuum analyze', 'checkpoint');

  const read = async (path) => JSON.parse((await send(origin, get(path))).body);

  // Stepping back from the end and forward again gives the link that a walk would arrive at.
  let lastPage = FIRST_PAGE;
  for (const link of ['last', 'prev', 'next']) lastPage = (await read(lastPage)).links[link];

  const pages = [
    { name: 'last page', role: 'subject', path: lastPage, offset: count - PAGE_SIZE, worker },
    { name: 'first page', role: 'baseline', path: FIRST_PAGE, offset: 0 },
  ];

  for (const { name, path, offset } of pages) {
    const order = `order by played_at, id limit ${PAGE_SIZE} offset ${offset}`;
    const expected = await sql(database, `select id from plays ${order}`);
    const served = (await read(path)).data.map(({ id }) => ({ id }));

    assertSame(`The ${name}`, served, expected);
  }

  const series = await bench.interleave(pages, SCHEDULE, async ({ name, path }) => {
    return 1000 / (await load({ name, origin }, [get(path)], TURN));
  });

  const targets = [target(ratio(...series), 'the time of the first page', atMost(1.5))];

  return [{ title: `Last cursor page of ${counted(count)} rows`, unit: TIME, series, targets }];
}
