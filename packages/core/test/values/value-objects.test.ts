import { Attribute, IdAttribute, Resource, Schema } from '@resourcery/core';
import { Exclude, Expose, Transform, Type } from 'class-transformer';

import { faults } from '../support/outcomes';
import { serialize } from '../support/serialize';

class Point {
  @Type(() => Number) lat!: number;
}

class Address {
  city!: string;
  @Type(() => Point) point?: Point;
  @Type(() => Date) since?: Date;
  @Exclude() cache = 'never sent';

  label() {
    return `in ${this.city}`;
  }
}

class Money {
  constructor(readonly cents: number) {}
}

@Resource('shops')
class Shop {
  @IdAttribute() id: number = 1;
  @Attribute({ type: () => Address }) address?: Address | null;
  @Attribute({ type: [() => Address] }) branches?: Address[];

  @Attribute({ type: 'integer', transform: true })
  @Transform(({ value }) => new Money(value), { toClassOnly: true })
  @Transform(({ value }) => value.cents, { toPlainOnly: true })
  rent?: Money;

  @Attribute({ type: 'json', transform: true })
  @Type(() => Point)
  @Expose({ name: 'front_door' })
  door?: Point;

  @Attribute()
  @Expose()
  @Transform(({ value }) => value.toUpperCase())
  sign?: string;
}

const schema = new Schema(Shop);
const create = (attributes: object) => schema.deserializer.create({ type: 'shops', attributes });
const oslo = { city: 'Oslo', point: { lat: 59.9 }, since: '2024-04-08T08:00:00.000Z' };

describe('a value object', () => {
  test('is an instance in the model, at every level, and plain data in a document', async () => {
    const shop = await create({ address: oslo, branches: [{ city: 'Rome' }] });

    expect(shop.address?.label()).toBe('in Oslo');
    expect(shop.address?.point).toBeInstanceOf(Point);
    expect(shop.address?.since).toEqual(new Date(oslo.since));
    expect(shop.branches?.[0]?.label()).toBe('in Rome');

    const document = serialize(schema, shop);

    expect(document.data.attributes).toEqual({ address: oslo, branches: [{ city: 'Rome' }] });
    expect(schema.deserializer.read(document)).toStrictEqual(shop);
  });

  test('can be null, but nothing else that is not an object', async () => {
    expect(serialize(schema, await create({ address: null })).data.attributes).toEqual({
      address: null,
    });

    expect(await faults(create({ address: 'Oslo', branches: [oslo, []] }))).toEqual([
      '422 /data/attributes/address',
      '422 /data/attributes/branches/1',
    ]);
  });

  test.each([
    [{ since: 'soon' }, 'since'],
    [{ since: '2023-02-30' }, 'since'],
    [{ since: '01/02/2024' }, 'since'],
    [{ point: { lat: 'north' } }, 'point/lat'],
  ])('refuses %j, which would not come back as it went in', async (address, path) => {
    expect(await faults(create({ address, branches: [oslo, address] }))).toEqual([
      `422 /data/attributes/address/${path}`,
      `422 /data/attributes/branches/1/${path}`,
    ]);
  });
});

describe('transform: true', () => {
  test("applies the property's @Transform and @Type in both directions", async () => {
    const shop = await create({ rent: 950, door: { lat: 1 } });

    expect(shop.rent).toStrictEqual(new Money(950));
    expect(shop.door).toBeInstanceOf(Point);
    expect(serialize(schema, shop).data.attributes).toEqual({ rent: 950, door: { lat: 1 } });
  });

  test('checks the type first, and passes null by', async () => {
    expect(await faults(create({ rent: '950' }))).toEqual(['422 /data/attributes/rent']);
    expect(serialize(schema, await create({ rent: null })).data.attributes).toEqual({ rent: null });
  });

  test('is needed for @Transform to apply', async () => {
    expect(serialize(schema, await create({ sign: 'Open' })).data.attributes).toEqual({
      sign: 'Open',
    });
  });
});
