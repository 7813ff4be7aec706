import { Attribute, IdAttribute, Resource, ToOne } from '@resourcery/core';
import { memoryStore } from '@resourcery/store';
import { typeormStore } from '@resourcery/typeorm';

import { open } from '../../../sql/test/support/open';
import { SAMPLES } from '../../../sql/test/support/zoo-rows';
import { describeEachDriver } from '../support/data-sources';
import { entitySchemasFor } from '../support/entity-schemas';

@Resource('wardens')
class Warden {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string', filterable: { match: true } }) name;
  @Attribute({ type: 'integer' }) age;
  @Attribute({ type: 'number' }) rating;
  @Attribute({ type: 'boolean' }) isActive;
  @Attribute({ type: 'datetime' }) hiredAt;
  @Attribute({ type: 'date' }) bornOn;
  @Attribute({ type: 'uuid' }) token;
  @Attribute({ type: 'bigint' }) steps;
  @Attribute({ type: 'decimal' }) wage;
  @Attribute({ type: ['day', 'night'] }) shift;
  @Attribute({ type: [1, 2, 3] }) grade;
  @ToOne(() => Warden) chief;
}

const PROPERTIES = Object.keys(SAMPLES);

const TEXT_FILTERS = [
  ...SAMPLES.name.flatMap((text) => [{ iexact: text }, { contains: text }, { icontains: text }]),
  ...['_', '_nn', '%\\%', 'a%'].map((like) => ({ like })),
  ...['^a', '(?i)^ä', 'a.b', '\\bann\\b'].map((match) => ({ match })),
];

describeEachDriver('with awkward values, nulls and ties', ({ name, connect }) => {
  let ours, memory;

  beforeAll(async () => {
    const dataSource = await connect(entitySchemasFor([Warden], name));

    ours = await open(typeormStore(dataSource), [Warden]);
    memory = await open(memoryStore(), [Warden]);

    for (let id = 1; id <= 22; id++) {
      const picks = Object.entries(SAMPLES).map(([key, all]) => [
        key,
        all[id % (all.length + 1)] ?? null,
      ]);
      const chief = id > 2 ? { type: 'wardens', id: String(Math.ceil(id / 3)) } : null;

      for (const store of [ours, memory]) {
        await store.insert('wardens', { ...Object.fromEntries(picks), chief });
      }
    }
  });

  async function expectSameIds(condition) {
    for (const where of [condition, { not: condition }]) {
      expect([where, await ours.ids('wardens', where)]).toEqual([
        where,
        await memory.ids('wardens', where),
      ]);
    }
  }

  it('rows are those of the memory store', async () => {
    const valuesIn = async (store) => (await store.rows('wardens')).map(({ values }) => values);

    expect(await valuesIn(ours)).toEqual(await valuesIn(memory));
  });

  it.each(PROPERTIES)('so are the answers to filters on %s', async (property) => {
    for (const value of SAMPLES[property]) {
      await expectSameIds({ [property]: { eq: value } });
      await expectSameIds({ [property]: { gt: value } });
      await expectSameIds({ [`chief.${property}`]: { lte: value } });
    }

    await expectSameIds({ [property]: { in: SAMPLES[property].slice(0, -1) } });
  });

  it('so are the answers to patterns', async () => {
    for (const filter of TEXT_FILTERS) await expectSameIds({ name: filter });
  });

  it.each(
    PROPERTIES.flatMap((property) => [`isActive,${property}`, `-chief.${property},-wage`]).filter(
      (sort) => sort !== 'isActive,isActive',
    ),
  )('so is sort=%s, from a cursor at any row', async (sort) => {
    const query = { ...ours.query('wardens', undefined, sort), withPositions: true };
    const expected = await memory.ids('wardens', undefined, sort);
    const idsWith = async (more) => (await ours.find({ ...query, ...more })).map(({ id }) => id);

    expect(await idsWith({})).toEqual(expected);

    for (const [index, { position }] of (await ours.find(query)).entries()) {
      expect(await idsWith({ after: position })).toEqual(expected.slice(index + 1));
      expect(await idsWith({ before: position })).toEqual(expected.slice(0, index));
    }
  });
});
