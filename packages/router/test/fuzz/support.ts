import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import { Controller } from '@resourcery/router';
import fc from 'fast-check';

import { many, one, serve } from '../support/serve';

@Resource('samples')
class Sample {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id;
  @Attribute({ type: 'string', filterable: { match: true } }) text;
  @Attribute({ type: 'string', unique: true }) code;
  @Attribute({ type: 'integer' }) count;
  @Attribute({ type: 'number' }) ratio;
  @Attribute({ type: 'bigint' }) big;
  @Attribute({ type: 'decimal' }) price;
  @Attribute({ type: 'boolean' }) flag;
  @Attribute({ type: 'date' }) day;
  @Attribute({ type: 'datetime' }) moment;
  @Attribute({ type: 'uuid' }) token;
  @Attribute({ type: ['red', 'green'] }) colour;
  @Attribute({ type: ['string'] }) words;
  @Attribute({ type: 'json' }) extra;
  @ToOne(() => Sample, { inverse: 'children' }) parent = null;
  @ToMany(() => Sample, { inverse: 'parent' }) children = [];
  @ToMany(() => Label, { inverse: 'samples' }) labels = [];
}

@Resource('labels')
class Label {
  @IdAttribute({ type: 'string', client: 'required' }) id;
  @ToMany(() => Sample, { inverse: 'labels' }) samples = [];
}

@Controller(Label, { upsert: true })
class LabelController {}

/** Values that suit each attribute. */
export const FITTING = {
  text: 'Plain',
  code: 'c1',
  count: 3,
  ratio: 0.5,
  big: '9007199254740993',
  price: '12.50',
  flag: true,
  day: '2024-02-29',
  moment: '2024-02-29T12:00:00.000Z',
  token: '123e4567-e89b-12d3-a456-426614174000',
  colour: 'red',
  words: ['a', 'b'],
  extra: { a: [1] },
};

/** Serves every type of attribute. Sample 1 is full, 2 is its empty child, and both have label "a". */
export async function serveSamples(backend) {
  const served = await serve({
    resources: [Sample, Label],
    controllers: [LabelController],
    store: await backend.createStore(),
  });

  const labels = many('labels', 'a');

  const seeded = await served.client.operations(
    [
      { type: 'labels', id: 'a' },
      { type: 'samples', attributes: FITTING, relationships: { labels } },
      { type: 'samples', relationships: { labels, parent: one('samples', 1) } },
    ].map((data) => ({ op: 'add', data })),
  );

  expect(seeded.status).toBe(200);

  return served;
}

const SHARED = [Object.prototype, Array.prototype, Function.prototype, String.prototype, Object];
const snapshot = () =>
  SHARED.map((object) => Object.entries(Object.getOwnPropertyDescriptors(object)));

const HEADERS = /^(?:content-(?:type|length)|vary|etag|location|allow|retry-after|accept-patch)$/;

/**
 * Sends what `send` makes of each input. No response may be a server error, be invalid JSON:API or
 * have a foreign header, and no prototype may change. Gives the statuses that were seen.
 * FUZZ_SEED and FUZZ_RUNS explore further than the fixed inputs that the suite runs.
 */
export async function fuzz({ errors }, inputs, send, runs = 200) {
  const before = snapshot();
  const statuses = new Set();

  await fc.assert(
    fc.asyncProperty(inputs, async (input) => {
      const { status, headers } = await send(input);

      if (status >= 500) throw new Error(errors.at(-1).summary);

      expect(Object.keys(headers).filter((name) => !HEADERS.test(name))).toEqual([]);
      statuses.add(status);
    }),
    {
      seed: Number(process.env.FUZZ_SEED ?? 1),
      numRuns: Number(process.env.FUZZ_RUNS ?? runs),
      endOnFailure: true,
      includeErrorInReport: true,
    },
  );

  expect(snapshot()).toEqual(before);

  return [...statuses];
}
