import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { Controller } from '@resourcery/router';
import { Exclude, Expose, Transform, Type } from 'class-transformer';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, idsOf, serve } from '../support/serve';

const OUT = { toPlainOnly: true };
const lastTwo = ({ value }) => value.slice(-2);

class Money {
  constructor(readonly amount: number) {}
}

class Named {
  name;

  @Expose() get initial() {
    return this.name?.[0];
  }
}

class Brand extends Named {}
class Maker extends Named {}
class Wheel extends Named {}
class Seller extends Named {}

class Design {
  @Type(() => Maker) maker;

  @Type(() => Named, {
    keepDiscriminatorProperty: true,
    discriminator: { property: 'kind', subTypes: [{ name: 'wheel', value: Wheel }] },
  })
  parts;
}

class Offer {
  name;
  @Exclude({ toPlainOnly: true }) cost;
  @Exclude({ toPlainOnly: true }) id;
}

class Lot {
  @Type(() => Offer) offer;
}

const byName = (one, other) => (one.name ?? one).localeCompare(other.name ?? other);

class Listing {
  @Transform(({ value }) => value?.toSorted(byName), { toPlainOnly: true }) tags;

  @Type(() => Offer)
  @Transform(({ value }) => value?.toSorted(byName), { toPlainOnly: true })
  sorted;

  @Type(() => Offer)
  @Transform(({ value }) => value?.filter(({ cost }) => cost > 1), { toPlainOnly: true })
  filtered;

  @Type(() => Lot)
  @Transform(({ value }) => value?.toSorted((one, other) => byName(one.offer, other.offer)), OUT)
  lots;

  @Exclude() serial = 0n;
}

@Resource('products')
class Product {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: () => Brand }) brand;
  @Attribute({ type: () => Design }) design;
  @Attribute({ type: () => Listing }) listing;
  @Attribute({ type: 'json', transform: true }) @Type(() => Seller) seller;

  @Attribute({ type: 'decimal', transform: true })
  @Transform(({ value }) => new Money(Number(value)), { toClassOnly: true })
  @Transform(({ value }) => value.amount.toFixed(2), { toPlainOnly: true })
  price;

  @Attribute({ type: 'number', transform: true })
  @Transform(({ value }) => Number(value.toFixed(2)), { toPlainOnly: true })
  latitude;

  @Attribute({ type: 'string', transform: true })
  @Transform(({ value }) => value.trim(), OUT)
  title;
  @Attribute({ type: 'string', transform: true })
  @Transform(({ value }) => value.toLowerCase(), OUT)
  email;
  @Attribute({ type: 'string', transform: true }) @Transform(lastTwo, OUT) code;
  @Attribute({ type: 'string', transform: true, filterable: true, sortable: true })
  @Transform(lastTwo, OUT)
  batch;
  @Attribute({ type: ['string'], transform: true })
  @Transform(({ value }) => value.slice(1).map(() => '*'), OUT)
  pins;
  @Attribute({ type: ['да', 'нет'], transform: true }) @Transform(() => 'да', OUT) vote;
}

describeEachStore('converted values', ({ createStore }) => {
  async function start(controllers = []) {
    const { client } = await serve({
      resources: [Product],
      controllers,
      store: await createStore(),
    });
    const create = (attributes) =>
      client.post('/products', { data: { type: 'products', attributes } });

    return { client, create };
  }

  it('may inherit an exposed getter, at any depth', async () => {
    const { client, create } = await start();
    const [sent, shown] = [{ name: 'Acme' }, { name: 'Acme', initial: 'A' }];
    const holding = (one) => ({
      brand: one,
      seller: one,
      design: { maker: one, parts: [{ ...one, kind: 'wheel' }] },
    });

    expect(faultsOf(await create(holding(sent)))).toEqual([201]);
    expect(faultsOf(await create(holding(shown)))).toEqual([201]);

    expect((await client.get('/products')).body.data).toMatchObject(
      Array(2).fill({ attributes: holding(shown) }),
    );
  });

  it('keep the right items, with their hidden parts, in a list that is shown sorted or filtered', async () => {
    const [a, b, c] = [
      { name: 'a', cost: 3 },
      { name: 'b', cost: 2 },
      { name: 'c', cost: 1 },
    ];
    let stored;

    @Controller(Product, { operations: ['read', 'create', 'update'] })
    class Products {
      afterCreate({ resource }, { transaction }) {
        resource.listing.serial = 2n ** 70n;

        return transaction.save(resource);
      }

      afterRead({ resource }) {
        stored = resource.listing;
      }
    }

    const { client, create } = await start([Products]);
    const listing = { tags: ['a'], sorted: [{ name: 'a' }], filtered: [{ name: 'b' }] };

    await create({ listing: { tags: ['b', 'a'], sorted: [c, b, a], filtered: [c, b, a] } });
    await client.patch('/products/1', {
      data: { type: 'products', id: '1', attributes: { listing } },
    });
    await client.get('/products/1');

    expect([stored.tags, stored.sorted, stored.filtered]).toEqual([['a'], [a], [c, b]]);
    expect(String(stored.serial)).toBe(String(2n ** 70n));
  });

  async function change(before, listing) {
    let stored;

    @Controller(Product, { operations: ['read', 'create', 'update'] })
    class Products {
      afterRead({ resource }) {
        stored = resource.listing;
      }
    }

    const { client, create } = await start([Products]);
    const data = { type: 'products', id: '1', attributes: { listing } };

    await create({ listing: before });

    const faults = faultsOf(await client.patch('/products/1', { data }));

    await client.get('/products/1');

    return { faults, stored };
  }

  it('keep the right items of a sorted list that hides their ids, or parts further down', async () => {
    const [a, b] = [
      { id: 1, name: 'a', cost: 3 },
      { id: 2, name: 'b', cost: 2 },
    ];

    const { stored } = await change(
      { sorted: [b, a], lots: [{ offer: b }, { offer: a }] },
      { sorted: [{ name: 'a' }], lots: [{ offer: { name: 'a' } }] },
    );

    expect([stored.sorted, stored.lots]).toEqual([[a], [{ offer: a }]]);
  });

  it('keep the right items of a long sorted list', async () => {
    const sorted = Array.from({ length: 510 }, (_, at) => ({ name: `n${999 - at}`, cost: at }));
    const kept = sorted.slice(0, -1).reverse();

    const { stored } = await change({ sorted }, { sorted: kept.map(({ name }) => ({ name })) });

    expect(stored.sorted).toEqual(kept);
  }, 30_000);

  it('refuse to remove an item that looks the same as one that is not shown, but keep both', async () => {
    const filtered = [
      { name: 'a', cost: 1 },
      { name: 'a', cost: 3 },
    ];
    const added = { name: 'b', cost: 2 };

    const removal = await change({ filtered }, { filtered: [] });
    const addition = await change({ filtered }, { filtered: [{ name: 'a' }, added] });

    expect(removal.stored.filtered).toEqual(filtered);
    expect(removal.faults).toEqual([422, '/data/attributes/listing/filtered']);
    expect(addition.stored.filtered).toEqual([...filtered, added]);
  });

  it('cannot be filtered or sorted where a mask hides letters of any alphabet', async () => {
    const { client } = await start();

    expect(faultsOf(await client.get('/products?sort=vote'))).toEqual([400, 'sort']);
  });

  it('refuse a change to a list whose shown items cannot be told from the others', async () => {
    const { client, create } = await start();
    const data = { type: 'products', id: '1', attributes: { pins: ['*', '3'] } };

    await create({ pins: ['1', '2'] });

    expect(faultsOf(await client.patch('/products/1', { data }))).toEqual([
      422,
      '/data/attributes/pins',
    ]);
  });

  it('can be filtered and sorted where a transform only tidies, or the model allows it', async () => {
    const { client, create } = await start();

    for (const digit of [3, 2, 1]) {
      const text = `a${digit}b`;

      await create({
        price: `${digit}.00`,
        latitude: digit,
        title: text,
        email: text,
        batch: text,
      });
    }

    for (const [name, least] of Object.entries({
      price: 2,
      latitude: 2,
      title: 'a2b',
      email: 'a2b',
      batch: 'a2b',
    })) {
      const response = await client.get(
        `/products?filter[${name}][gte]=${least}&sort=${name}&page[after]=`,
      );

      expect([name, response.status]).toEqual([name, 200]);
      expect(idsOf(response)).toEqual(['2', '1']);
    }
  });

  it('name the option that opens a masked attribute to a filter or a sort', async () => {
    const { client } = await start();
    const detailOf = async (query) =>
      (await client.get(`/products?${query}`)).body.errors[0].detail;

    expect(await detailOf('filter[code]=1')).toContain('filterable: true');
    expect(await detailOf('sort=code')).toContain('sortable: true');
  });
});
