import { Attribute, IdAttribute, Resource } from '@resourcery/core';

import { assertSame, type Api } from '../api';
import { addition } from '../documents';
import type { Check, Feature } from '../feature';

class Extent {
  width = 0;
  height = 0;
}

@Resource('samples')
class Sample {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string' }) text!: string | null;
  @Attribute({ type: 'integer' }) whole!: number | null;
  @Attribute({ type: 'number' }) ratio!: number | null;
  @Attribute({ type: 'boolean' }) flag!: boolean | null;
  @Attribute({ type: 'datetime' }) moment!: Date | null;
  @Attribute({ type: 'date' }) day!: string | null;
  @Attribute({ type: 'uuid' }) token!: string | null;
  @Attribute({ type: 'bigint' }) large!: bigint | null;
  @Attribute({ type: 'decimal' }) price!: string | null;
  @Attribute({ type: ['draft', 'sent'] }) state!: string | null;
  @Attribute({ type: [2, 10] }) grade!: number | null;
  @Attribute({ type: 'json' }) extra!: unknown;
  @Attribute({ type: () => Extent }) extent!: Extent | null;
}

/** Stores each value and then null, reads them back, and writes each over the null. */
async function roundTrip(api: Api, name: string, values: readonly unknown[]): Promise<void> {
  const all = [...values, null];
  const last = String(all.length);

  await api.operations(all.map((value) => addition('samples', { attributes: { [name]: value } })));

  const stored = (await api.list('/samples')).data.map(({ attributes }) => attributes?.[name]);

  assertSame(stored, all, `Reading "${name}"`);

  for (const value of all) {
    const changed = await api.update('samples', last, { attributes: { [name]: value } });
    const read = await api.read(`/samples/${last}`);

    assertSame(changed.attributes?.[name], value, `Updating "${name}"`);
    assertSame(read.attributes?.[name], value, `Reading the updated "${name}"`);
  }

  await api.expectIds({ [`/samples?filter[${name}][exists]=false`]: [last] });
}

/** A case for a type that has an order. The values are given from the least to the greatest. */
function ordered(name: string, ...ascending: (string | number | boolean)[]): Check {
  return async (api) => {
    // They are stored backwards, so that the order of the ids cannot pass for theirs.
    await roundTrip(api, name, ascending.toReversed());

    const ids = ascending.map((_, index) => String(ascending.length - index));
    const sorted = [...ids, String(ids.length + 1)];

    for (const [index, value] of ascending.entries()) {
      const operand = encodeURIComponent(value);

      await api.expectIds({
        [`/samples?filter[${name}][eq]=${operand}`]: ids.slice(index, index + 1),
        [`/samples?filter[${name}][gt]=${operand}&sort=${name}`]: ids.slice(index + 1),
      });
    }

    const walked = await api.walk(`/samples?sort=${name}&page[size]=1&page[after]=`);

    assertSame(walked.flat(), sorted, `Walking "${name}" by cursor`);

    await api.expectIds({
      [`/samples?filter[${name}][in]=${encodeURIComponent(ascending.join())}&sort=${name}`]: ids,
    });
  };
}

export const VALUES: Feature = {
  name: 'values',
  classes: [Sample],
  cases: {
    string: (api) =>
      roundTrip(api, 'text', [
        '',
        ' padded ',
        `'"\\%_?$1;--`,
        'é😀\n\t',
        'null',
        '007',
        '2024-01-01T00:00:00Z',
        'long '.repeat(20_000),
      ]),

    integer: ordered('whole', -Number.MAX_SAFE_INTEGER, 0, 9, 10, Number.MAX_SAFE_INTEGER),
    number: ordered('ratio', -1.5, 0, 1e-30, 0.3, 0.1 + 0.2, 2, 1e300),
    boolean: ordered('flag', false, true),

    datetime: ordered(
      'moment',
      '1901-02-03T04:05:06.000Z',
      '1970-01-01T00:00:00.000Z',
      '2024-03-31T02:30:00.001Z',
      '2024-03-31T02:30:00.002Z',
      '9999-12-31T23:59:59.999Z',
    ),

    date: ordered('day', '1900-01-01', '2024-02-29', '2024-03-01', '9999-12-31'),

    uuid: ordered(
      'token',
      '0a000000-0000-4000-8000-000000000001',
      'a0000000-0000-4000-8000-000000000002',
    ),

    bigint: ordered(
      'large',
      '-9223372036854775808',
      '9',
      '9007199254740992',
      '9007199254740993',
      '9223372036854775807',
    ),

    decimal: ordered(
      'price',
      '-10.5',
      '-0.01',
      '0',
      '9.99',
      '10',
      '12345678901234567890.123456788',
      '12345678901234567890.123456789',
    ),

    'enum of strings': ordered('state', 'draft', 'sent'),
    'enum of numbers': ordered('grade', 2, 10),

    json: (api) =>
      roundTrip(api, 'extra', [
        { snake_case: [1, { 'é"': null }], at: '2024-01-01T00:00:00Z' },
        [],
        [1, 'two'],
        '{"not":"parsed"}',
        '12',
        0.1,
        false,
      ]),

    'value object': (api) => roundTrip(api, 'extent', [{ width: 1.5, height: 2 }]),

    async 'an update leaves the other attributes alone'(api) {
      const { attributes } = await api.create('samples', { attributes: { text: 'a', whole: 1 } });

      await api.update('samples', '1', { attributes: { whole: 2 } });

      assertSame((await api.read('/samples/1')).attributes, { ...attributes, whole: 2 }, 'Reading');
    },
  },
};
