// The serializer and the deserializer, without a server.

import { resourcesIn } from '../articles/data.mjs';
import { assertEquivalent, assertIdentical, assertSame } from '../measure/equivalence.mjs';
import {
  above,
  atLeast,
  atMost,
  bestPeer,
  counted,
  peerTargets,
  ratio,
  target,
  TIME,
} from '../measure/measurement.mjs';

const RUNNER = new URL('../articles/runner.mjs', import.meta.url);
const SCHEDULE = { rounds: 21, warmUps: 4 };
const TURN_MILLISECONDS = 100;

const peer = (name) => ({ name, module: name, role: 'peer' });

const READERS = [
  { name: 'Resourcery', module: 'resourcery', role: 'subject' },
  { name: 'hand-written', module: 'hand-written', role: 'baseline' },
  ...['jsonapi-fractal', 'jsona', 'json-api-serializer', 'jsonapi-serializer'].map(peer),
];

const WRITERS = [...READERS, peer('ts-japi')];

const articlesFor = (bench) => (bench.isCheck ? 30 : 1000);

function compareTexts({ name, role }, text, expected) {
  (role === 'peer' ? assertEquivalent : assertIdentical)(name, text, expected);
}

/** Peers give plain objects and leave dates as text, so only their values are compared. */
function compareInstances({ name, role }, read, expected) {
  if (role === 'peer') assertSame(name, read.outline, expected.outline);
  else assertSame(name, read, expected);
}

async function race(bench, entrants, work, compare) {
  const contenders = [];
  let expected;

  for (const entrant of bench.admit(entrants)) {
    const worker = bench.startWorker(entrant.name, RUNNER);

    await worker.call('prepare', entrant.module, work, articlesFor(bench));

    const answers = await worker.call('answers');

    if (expected) expected.forEach((answer, index) => compare(entrant, answers[index], answer));
    else expected = answers;

    contenders.push({ ...entrant, worker });
  }

  return bench.interleave(contenders, SCHEDULE, ({ worker }) =>
    worker.call('time', bench.isCheck ? 20 : TURN_MILLISECONDS),
  );
}

function judge(title, series, { handWritten, peers }) {
  const [subject, baseline] = series;

  const targets = [
    target(ratio(subject, baseline), 'the time of hand-written', handWritten),
    ...(peers ? peerTargets(TIME, subject, bestPeer(TIME, series), peers) : []),
  ];

  return [{ title, unit: TIME, series, targets, isCharted: true }];
}

export async function stringifyCompound(bench) {
  const title = `Stringify ${counted(resourcesIn(articlesFor(bench)))} resources`;
  const series = await race(bench, WRITERS, 'stringifyCompound', compareTexts);

  return judge(title, series, { handWritten: atMost(1), peers: atLeast(2) });
}

export async function stringifyOne(bench) {
  const series = await race(bench, WRITERS, 'stringifyOne', compareTexts);

  return judge('Stringify one resource', series, { handWritten: atMost(1) });
}

export async function readCompound(bench) {
  const title = `Read ${counted(resourcesIn(articlesFor(bench)))} resources`;
  const series = await race(bench, READERS, 'read', compareInstances);

  return judge(title, series, { handWritten: atMost(1.3), peers: above(1) });
}
