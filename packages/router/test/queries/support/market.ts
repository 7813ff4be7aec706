import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import fc from 'fast-check';

import { many, one, serve } from '../../support/serve';
import { seed } from './staff';

@Resource('shops')
class Shop {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) name;
  @ToOne(() => Shop) parent = null;
  @ToMany(() => Item, { inverse: 'shop' }) items = [];
}

@Resource('labels')
class Label {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) name;
  @ToMany(() => Item, { inverse: 'labels' }) items = [];
}

@Resource('items')
class Item {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id;
  @Attribute({ type: 'string' }) name;
  @Attribute({ type: 'integer' }) stock;
  @Attribute({ type: 'number' }) weight;
  @Attribute({ type: 'boolean' }) isNew;
  @Attribute({ type: 'decimal' }) price;
  @Attribute({ type: 'bigint' }) serial;
  @Attribute({ type: 'date' }) madeOn;
  @Attribute({ type: 'datetime' }) soldAt;
  @Attribute({ type: ['small', 'large'] }) fit;
  @ToOne(() => Shop, { inverse: 'items' }) shop = null;
  @ToMany(() => Label, { inverse: 'items' }) labels = [];
}

/** Pieces of text that databases, patterns and URLs each take for something else. */
export const LETTERS = [...`aAeéÉ'"%_\\ ,!*[?ЖжΣσς😀～`];

const textOf = (maxLength) =>
  fc.array(fc.constantFrom(...LETTERS), { maxLength }).map((letters) => letters.join(''));

export const FRAGMENT = textOf(2);

const NAMES = [
  ...fc.sample(textOf(4), { seed: 1, numRuns: 30, unbiased: true }),
  '',
  'a',
  'a ',
  'A',
  'é',
  'É',
  'e',
];

/** Few values for each attribute, so that there are many ties. */
export const VALUES = {
  name: fc.constantFrom(...NAMES),
  stock: fc.constantFrom(-1, 0, 9, 10, 2 ** 40),
  weight: fc.constantFrom(-0.5, 0, 0.3, 0.1 + 0.2, 1e21),
  isNew: fc.boolean(),
  price: fc.constantFrom('-2.5', '-0.01', '0', '1.5', '1.50', '9.99', '10'),
  serial: fc.constantFrom('-5', '9007199254740992', '9007199254740993', '12'),
  madeOn: fc.constantFrom('1969-12-31', '2024-02-29', '2024-10-01'),
  soldAt: fc.constantFrom(
    '1969-12-31T23:59:59.999Z',
    '2024-04-08T08:00:05.000Z',
    '2024-04-08T08:00:05.001Z',
  ),
  fit: fc.constantFrom('small', 'large'),
};

const orNull = (arbitrary) => fc.option(arbitrary, { freq: 4 });

/** An item's attributes, and the ids of its relatives. */
export const ITEM = fc.record({
  ...Object.fromEntries(Object.entries(VALUES).map(([name, value]) => [name, orNull(value)])),
  shop: orNull(fc.integer({ min: 1, max: 6 })),
  labels: fc.subarray([1, 2, 3, 4], { maxLength: 3 }),
});

export const SORT = fc.array(
  fc
    .tuple(
      fc.constantFrom('', '-'),
      fc.constantFrom(...Object.keys(VALUES), 'id', 'shop.id', 'shop.name', 'shop.parent.name'),
    )
    .map((parts) => parts.join('')),
  { maxLength: 3 },
);

export function itemResource({ id, shop, labels, ...attributes }) {
  const relationships = { shop: one('shops', shop), labels: many('labels', ...labels) };

  return { type: 'items', id: String(id), attributes, relationships };
}

/** Serves 60 random items, and gives the same data as plain rows. */
export async function serveMarket(store) {
  const rowsNamed = (names) =>
    names.map((name, index) => ({ id: index + 1, name, relatives: { items: [] } }));

  const shops = rowsNamed(['É', null, NAMES[0], 'a', 'a', NAMES[1], 'e']);
  const labels = rowsNamed(['a', 'A', null, NAMES[2], 'é']);

  for (const shop of shops) shop.relatives.parent = shops.filter(({ id }) => id === shop.id >> 1);

  const rowOf = (item) => ({
    ...item,
    relatives: {
      shop: shops.filter(({ id }) => id === item.shop),
      labels: labels.filter(({ id }) => item.labels.includes(id)),
    },
  });

  const drawn = fc
    .sample(ITEM, { seed: 2, numRuns: 60, unbiased: true })
    .map((item, index) => ({ ...item, id: (index + 1) * 10 }));

  // Every letter is in some name.
  LETTERS.forEach((letter, index) => (drawn[index].name = (drawn[index].name ?? '') + letter));

  const items = drawn.map(rowOf);

  for (const item of items) {
    for (const owner of Object.values(item.relatives).flat()) owner.relatives.items.push(item);
  }

  const served = await serve({ resources: [Shop, Label, Item], store });

  await seed(served, [
    ...shops.map(({ id, name }) => ({
      type: 'shops',
      attributes: { name },
      relationships: { parent: one('shops', id >> 1 || null) },
    })),
    ...labels.map(({ name }) => ({ type: 'labels', attributes: { name } })),
    ...drawn.map(itemResource),
  ]);

  return { client: served.client, items, shops, labels, rowOf };
}
