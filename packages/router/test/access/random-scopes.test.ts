import { defineResource } from '@resourcery/core';

import { describeEachStore } from '../../../testing/test/support/databases';
import { controllerOf } from '../controllers/support';
import { many, one, serve } from '../support/serve';
import { pickerFor } from '../writes/support/random-steps';
import { decide } from './support/scope-oracle';
import { resource } from './support/worlds';

/** `RESOURCERY_SEEDS=50` makes a longer search. */
const SEEDS = Number(process.env.RESOURCERY_SEEDS ?? 3);
const TYPES = ['as', 'bs', 'cs'];
const LEVELS = [0, 1];
const CALLERS = 12;
const REQUESTS_PER_CALLER = 4;

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const namesOn = (model, type) => Object.keys(model).filter((name) => model[name].from === type);
const idsOf = ({ rows }, type) => Object.keys(rows).filter((id) => rows[id].type === type);

/** One-to-manys and many-to-manys between any two types, or from a type to itself. */
function randomModel(pick) {
  const model = {};

  for (const [index, from] of [...TYPES, pick(TYPES)].entries()) {
    const [to, name, inverse] = [pick(TYPES), `out${index}`, `in${index}`];

    model[name] = { from, to, inverse, isToOne: pick([true, true, false]) };
    model[inverse] = { from: to, to: from, inverse: name, isToOne: false };
  }

  return model;
}

function classesFor(model) {
  const classes = Object.fromEntries(TYPES.map((type) => [type, { [type]: class {} }[type]]));

  for (const type of TYPES) {
    const relationships = (isToOne) =>
      Object.fromEntries(
        namesOn(model, type)
          .filter((name) => model[name].isToOne === isToOne)
          .map((name) => [
            name,
            { target: () => classes[model[name].to], inverse: model[name].inverse },
          ]),
      );

    defineResource(classes[type], {
      type,
      id: { type: 'string', client: 'required' },
      attributes: { level: { type: 'integer' } },
      toOne: relationships(true),
      toMany: relationships(false),
    });
  }

  return classes;
}

/** Leans towards paths that turn back, since only those can land on the written rows. */
function randomScope(pick, model, type, steps, cameBy?) {
  const names = namesOn(model, type);
  const name = pick([...names, ...(cameBy ? times(3, () => model[cameBy].inverse) : [])]);
  const part = (left = steps) => randomScope(pick, model, type, left, cameBy);

  if (steps === 0) {
    return pick([
      { level: pick(LEVELS) },
      { level: pick(LEVELS) },
      { not: { id: `${type}${pick([0, 1, 2])}` } },
      model[name].isToOne ? { level: 1 } : { [name]: { size: pick([0, 1, 2]) } },
    ]);
  }

  switch (pick(['step', 'step', 'step', 'step', 'step', 'or', 'or', 'and', 'not'])) {
    case 'or':
      return { or: [part(0), part()] };
    case 'and':
      return { and: [part(0), part()] };
    case 'not':
      return { not: part() };
    default:
      return { [name]: { any: randomScope(pick, model, model[name].to, steps - 1, name) } };
  }
}

function randomWrite(pick, model, state, isNew, type = pick(TYPES)) {
  const id = isNew ? `${type}${idsOf(state, type).length}` : pick(idsOf(state, type));
  const name = pick(namesOn(model, type));
  const { to, isToOne } = model[name];
  const candidates = [...idsOf(state, to), ...(to === type ? [id] : [])];
  const count = candidates.length === 0 ? 0 : pick(isToOne ? [0, 1, 1, 1] : [0, 1, 1, 2]);
  const members = [...new Set(times(count, () => pick(candidates)))];
  const change = isNew || isToOne ? 'replace' : pick(['replace', 'add', 'add', 'remove']);
  const level = change === 'replace' ? pick(isNew ? LEVELS : [...LEVELS, undefined]) : undefined;

  return { type, id, isNew, level, name, change, members };
}

/** The write as an atomic operation, and as each kind of request that can express it. */
function spellingsOf(model, { type, id, isNew, level, name, change, members }) {
  const { to, isToOne, inverse } = model[name];
  const linkage = isToOne ? one(to, members[0] ?? null) : many(to, ...members);
  const data = resource(type, id, { level, [name]: linkage });
  const url = `/${type}/${id}`;

  if (level === undefined) {
    const method = { replace: 'patch', add: 'post', remove: 'delete' }[change];
    const op = change === 'replace' ? 'update' : change;

    return {
      operation: { op, ref: { type, id, relationship: name }, ...linkage },
      requests: [[method, `${url}/relationships/${name}`, linkage]],
    };
  }

  if (!isNew) return { operation: { op: 'update', data }, requests: [['patch', url, { data }]] };

  const hasParent = isToOne && members.length > 0 && members[0] !== id;

  return {
    operation: { op: 'add', data },
    requests: [
      ['post', `/${type}`, { data }],
      ['put', url, { data }],
      ...(hasParent ? [['post', `/${to}/${members[0]}/${inverse}`, { data }]] : []),
    ],
  };
}

function decideAll(model, scopes, state, writes) {
  const created = [];
  let verdict = { after: state, isAllowed: true, isAllowedAsOwnProof: true };

  for (const write of writes) {
    if (write.isNew) created.push(write.id);
    if (verdict.isAllowed) verdict = decide(model, scopes, verdict.after, write, created);
  }

  return verdict;
}

async function checkSeed(backend, seed, tally) {
  const pick = pickerFor(seed);
  const model = randomModel(pick);
  const classes = Object.entries(classesFor(model));
  const anything = { and: [] };
  const unlimited = Object.fromEntries(
    TYPES.map((type) => [type, { create: anything, update: anything }]),
  );
  let state = { rows: {}, links: [] };

  const { client, router } = await serve({
    resources: classes.map(([, type]) => type),
    controllers: classes.map(([name, type]) =>
      controllerOf(
        type,
        { upsert: true },
        { scope: (action, { user }) => user.scopes[name][action] ?? true },
      ),
    ),
    store: await backend.createStore(),
  });

  /** Writes that each fit the state which the ones before them would leave. */
  function randomWrites(length, isNew, typeAt = (_) => undefined) {
    let assumed = state;

    return times(length, (index) => {
      const write = randomWrite(pick, model, assumed, isNew(index), typeAt(index));

      assumed = decide(model, unlimited, assumed, write, []).after;

      return write;
    });
  }

  async function attempt(scopes, writes) {
    const spellings = writes.map((write) => spellingsOf(model, write));
    const batch = ['operations', spellings.map(({ operation }) => operation)];
    const [method, ...request] = pick(writes.length > 1 ? [batch] : spellings[0].requests);
    const { status } = await client.as({ scopes })[method](...request);
    const { after, isAllowed, isAllowedAsOwnProof } = decideAll(model, scopes, state, writes);
    const context = JSON.stringify({ seed, model, scopes, state, method, request });

    expect({ context, outcome: status < 300 ? 'stored' : status }).toEqual({
      context,
      outcome: isAllowed ? 'stored' : 403,
    });

    if (isAllowed) state = after;
    if (isAllowed) tally.stored++;
    else if (isAllowedAsOwnProof) tally.ownProofOnly++;
  }

  await attempt(
    unlimited,
    randomWrites(
      18,
      (index) => index < 9,
      (index) => TYPES[index % TYPES.length],
    ),
  );

  for (let caller = 0; caller < CALLERS; caller++) {
    const scopeFor = (type) => randomScope(pick, model, type, pick([1, 2, 2, 2, 3]));
    const scopes = Object.fromEntries(
      TYPES.map((type) => [type, { create: scopeFor(type), update: scopeFor(type) }]),
    );

    for (let request = 0; request < REQUESTS_PER_CALLER; request++) {
      // Most random writes fail any check, so look for one that gets as far as the rule.
      const candidates = times(6, () => randomWrites(pick([1, 1, 2]), () => pick([true, false])));
      const isClose = (writes) => decideAll(model, scopes, state, writes).isAllowedAsOwnProof;

      await attempt(scopes, candidates.find(isClose) ?? candidates[0]);
    }
  }

  await router.close();
}

describeEachStore('random writes under random scopes', (backend) => {
  const seeds = backend.name === 'memory' ? SEEDS * 15 : SEEDS;

  test(
    'are stored exactly when something besides their own effects justifies them',
    async () => {
      const tally = { stored: 0, ownProofOnly: 0 };

      for (let seed = 1; seed <= seeds; seed++) await checkSeed(backend, seed, tally);

      expect(tally.stored).toBeGreaterThan(seeds * 10);
      expect(tally.ownProofOnly).toBeGreaterThan(seeds);
    },
    SEEDS * 60_000,
  );
});
