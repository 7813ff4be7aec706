import { assertSame } from '../measure/equivalence.mjs';
import { load } from '../measure/http.mjs';
import { atLeast, counted, ratio, target, TIME } from '../measure/measurement.mjs';
import { countNewTracks } from '../music/database.mjs';
import { atomicCreates, separateCreates } from '../music/requests.mjs';
import { startServer } from '../music/start-server.mjs';

const SCHEDULE = { rounds: 5, warmUps: 2 };

/** One atomic request against as many POSTs. */
export async function atomic(bench) {
  const count = bench.isCheck ? 20 : 1000;
  const separately = { role: 'baseline', requests: separateCreates(count), amount: count };

  const ways = [
    {
      name: 'one atomic request',
      role: 'subject',
      requests: [atomicCreates(count)],
      amount: 1,
      connections: 1,
    },
    { ...separately, name: 'POSTs one after another', connections: 1 },
    { ...separately, name: 'POSTs on 10 connections', connections: 10 },
    {
      name: 'one atomic request with local ids',
      role: 'baseline',
      requests: [atomicCreates(count, { hasLocalIds: true })],
      amount: 1,
      connections: 1,
    },
  ];

  // Each way has its own server, so that a profile shows the atomic request alone.
  const contenders = [];

  for (const way of ways) {
    contenders.push(await startServer(bench, { ...way, module: 'resourcery' }));
  }

  const series = await bench.interleave(contenders, SCHEDULE, async (contender) => {
    const { name, requests, amount, connections, database } = contender;

    await contender.refill();

    const rate = await load(contender, requests, { connections, amount });

    assertSame(name, await countNewTracks(database), count);

    return (amount / rate) * 1000;
  });

  const [subject, inTurn, atOnce] = series;

  const targets = [inTurn, atOnce].map((other) =>
    target(ratio(other, subject), `the rate of ${other.name}`, atLeast(5)),
  );

  return [{ title: `${counted(count)} atomic creates`, unit: TIME, series, targets }];
}
