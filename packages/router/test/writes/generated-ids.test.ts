import { defineResource } from '@resourcery/core';

import { serve } from '../support/serve';

/** Creates two keys through a factory, which is given the fields and answers with its own. */
async function createTwo(make) {
  class Key {}

  let count = 0;

  defineResource(Key, {
    type: 'keys',
    id: { type: 'string', generate: () => `k${++count}` },
    attributes: { label: { type: 'string' } },
    construct: (fields) => Object.assign(new Key(), make(fields)),
  });

  const { client } = await serve({ resources: [Key] });
  const create = async () => {
    const { data } = (await client.post('/keys', { data: { type: 'keys' } })).body;

    return [data.id, data.attributes.label];
  };

  return [await create(), await create()];
}

test.each([
  ['leaves the id alone', {}],
  ['initialises the id to nothing', { id: '' }],
])('a resource gets the id that its factory was told, if that %s', async (_, own) => {
  expect(await createTwo(({ id }) => ({ ...own, label: `for ${id}` }))).toEqual([
    ['k1', 'for k1'],
    ['k2', 'for k2'],
  ]);
});

test('a factory may choose another id', async () => {
  expect(await createTwo(({ id }) => ({ id: `own-${id}`, label: id }))).toEqual([
    ['own-k1', 'k1'],
    ['own-k2', 'k2'],
  ]);
});
