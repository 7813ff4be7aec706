import fc from 'fast-check';

/** For each type, where its relationships lead. A star marks a to-many. */
const GRAPH = {
  people: { boss: 'people', desk: 'desks', reports: 'people*', teams: 'teams*', notes: 'notes*' },
  desks: { owner: 'people' },
  teams: { members: 'people*', assets: 'assets*' },
  notes: { author: 'people' },
  assets: { team: 'teams' },
};

const id = fc.constantFrom('a1', 'a2', 'a3', 'a4', 'b1', 'b2', 'b3');

const stepsOf = (type) =>
  Object.entries(GRAPH[type]).map(([name, target]) => ({
    name,
    target: target.replace('*', ''),
    isMany: target.endsWith('*'),
  }));

/** Lists of up to `depth` relationship names. */
function path(type, depth, steps = stepsOf) {
  const choices = depth === 0 ? [] : steps(type);

  return fc.oneof(
    fc.constant([]),
    ...choices.map(({ name, target }) =>
      path(target, depth - 1, steps).map((rest) => [name, ...rest]),
    ),
  );
}

function condition(type, depth) {
  const own = fc.record({
    name: fc.constant('id'),
    op: fc.constantFrom('eq', 'ne', 'gt'),
    val: id,
  });

  const crossing = stepsOf(type).flatMap(({ name, target, isMany }) => [
    fc.boolean().map((val) => ({ name, op: 'exists', val })),
    fc.tuple(fc.constantFrom('eq', 'ne'), id).map(([op, val]) => ({ name, op, val })),
    ...(isMany ? [fc.nat(3).map((val) => ({ name, op: 'size', val }))] : []),
    ...(depth > 0
      ? [condition(target, depth - 1).map((val) => ({ name, op: isMany ? 'any' : 'has', val }))]
      : []),
  ]);

  const plain = fc.oneof(own, ...crossing);

  return fc.oneof(
    plain,
    plain.map((not) => ({ not })),
    fc.tuple(plain, plain).map((or) => ({ or })),
  );
}

function collection(type) {
  const toOnes = (from) => stepsOf(from).filter(({ isMany }) => !isMany);

  return fc
    .tuple(
      condition(type, 2),
      path(type, 3, toOnes),
      path(type, 3),
      fc.constantFrom('', '-'),
      fc.constantFrom('page[after]=', 'page[number]=1'),
    )
    .map(([filter, sort, include, direction, page]) =>
      [
        `/${type}?filter=${JSON.stringify(filter)}`,
        `sort=${direction}${[...sort, 'id'].join('.')}`,
        `include=${include.join('.')}`,
        `${page}&page[size]=2`,
      ].join('&'),
    );
}

/** URLs that join a nested filter, a sort, an include and a page. They are the same on every run. */
export const randomReads = (count) =>
  fc.sample(fc.oneof(...Object.keys(GRAPH).map(collection)), { numRuns: count, seed: 1 });
