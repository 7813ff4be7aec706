import { memoryStore } from '@resourcery/store';
import { conformanceCases } from '@resourcery/testing';

/** The memory store, with some of its session's methods replaced. */
function brokenStore(flaw) {
  return {
    async open(schemas) {
      const connection = await memoryStore().open(schemas);

      async function begin(options) {
        const session = await connection.begin(options);
        const replaced = flaw(session);

        return new Proxy(session, {
          get: (_, key) =>
            replaced[key] ??
            (typeof session[key] === 'function' ? session[key].bind(session) : session[key]),
        });
      }

      return { ...connection, begin };
    },
  };
}

async function survivorsOf(flaw, prefix = '') {
  const cases = conformanceCases({ createStore: () => brokenStore(flaw) }).filter(({ name }) =>
    name.startsWith(prefix),
  );

  const outcomes = await Promise.allSettled(cases.map(({ run }) => run()));

  expect(cases).not.toHaveLength(0);

  return cases.filter((_, index) => outcomes[index].status === 'fulfilled').map(({ name }) => name);
}

const changingQueries = (change) => (session) => ({
  find: (query) => session.find({ ...query, ...change(query) }),
  findRelated: (query) => session.findRelated({ ...query, ...change(query) }),
});

const changingValues = (change) => (session) => ({
  insert: (id, { schema, values }) =>
    session.insert(id, { schema, values: JSON.parse(JSON.stringify(values), change) }),
});

const FLAWS = {
  'commits what it should roll back': [
    'transactions: a failure undoes',
    (session) => ({ rollback: () => session.commit() }),
  ],
  'writes through before the commit': [
    'transactions: nobody sees',
    (session) => ({
      update: (id, write) => session.update(id, write).finally(() => session.commit()),
    }),
  ],
  'trims text': [
    'values: string',
    changingValues((_, value) => (typeof value === 'string' ? value.trim() : value)),
  ],
  'keeps decimals as floats': [
    'values: decimal',
    changingValues((key, value) => (key === 'price' && value ? String(Number(value)) : value)),
  ],
  'ignores case': [
    'operators: contains',
    changingQueries(({ filter }) => ({ filter: { ...filter, foldsCase: true } })),
  ],
  'leaves nulls out of not, as SQL does': [
    'operators: lt',
    changingQueries(({ filter }) => {
      if (filter.kind !== 'not' || !filter.filter.column) return {};

      const isSet = { kind: 'not', filter: { kind: 'null', column: filter.filter.column } };

      return { filter: { kind: 'and', filters: [filter, isSet] } };
    }),
  ],
  'sorts by the first key only': [
    'sorting: null is the greatest',
    changingQueries(({ sort }) => ({ sort: sort.slice(0, 1) })),
  ],
  'ignores the end of a range': ['paging: between', changingQueries(() => ({ before: undefined }))],
  'limits all parents together': [
    'includes: a limit',
    changingQueries(({ limitEach, limit }) => ({ limit: limitEach ?? limit })),
  ],
  'asks once for each parent': [
    'statements: an include',
    (session) => ({
      async findRelated(query) {
        const each = query.parentIds.map((id) =>
          session.findRelated({ ...query, parentIds: [id] }),
        );

        return (await Promise.all(each)).flat();
      },
    }),
  ],
  'never unlinks': ['many-to-many: either side', () => ({ unlink: async () => {} })],
  'forgets the concrete type': [
    'class hierarchies: a collection',
    (session) => ({
      find: async (query) =>
        (await session.find(query)).map((row) => ({ ...row, type: query.schema.type })),
    }),
  ],
};

describe('the conformance suite', () => {
  it('has no case that a store passes by storing nothing', async () => {
    expect(await survivorsOf((session) => ({ commit: () => session.rollback() }))).toEqual([]);
  });

  it('passes the same wrapper when it has no flaw', async () => {
    expect(await survivorsOf(() => ({}), 'includes')).toHaveLength(3);
  });

  it.each(Object.keys(FLAWS))('fails a store that %s', async (name) => {
    const [prefix, flaw] = FLAWS[name];

    expect(await survivorsOf(flaw, prefix)).toEqual([]);
  });

  it("reports the store's own error rather than a 500, and still disposes of it", async () => {
    const store = brokenStore(() => ({ insert: () => Promise.reject(new Error('Disk full')) }));
    const dispose = jest.fn();
    const [first] = conformanceCases({ createStore: () => store, dispose });

    await expect(first.run()).rejects.toThrow('Disk full');
    expect(dispose.mock.calls).toEqual([[store]]);
  });

  it('skips a feature or one case, with its reason', () => {
    const skip = { 'private fields': 'It copies properties.', 'values: json': 'No such column.' };
    const skipped = conformanceCases({ createStore: () => memoryStore(), skip }).filter(
      (one) => one.skip,
    );

    expect(skipped.map((one) => [one.feature, one.skip])).toEqual([
      ['values', 'No such column.'],
      ['private fields', 'It copies properties.'],
    ]);
  });

  it.each([
    [{ paging: ' ' }, 'Give the reason'],
    [{ paging: true }, 'Give the reason'],
    [{ pagination: 'Too hard.' }, 'neither a case nor one of the features'],
  ])('refuses to skip %j', (skip, message) => {
    expect(() => conformanceCases({ createStore: () => memoryStore(), skip })).toThrow(message);
  });
});
