import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { BeforeInsert, Column, CreateDateColumn, Entity, ManyToOne, PrimaryColumn } from 'typeorm';

import { faultsOf, idsOf } from '../../../router/test/support/serve';
import { change, creation, describeEachDriver } from '../support/data-sources';
import { Numbered } from '../support/office';

const inCents = {
  to: (euros) => euros && Math.round(euros * 100),
  from: (cents) => cents && cents / 100,
};
const backwards = (text) => text && [...text].reverse().join('');

const hours = { type: 'jsonb', nullable: true };

class Address {
  @Column({ length: 5, nullable: true }) zip!: string;
  @Column({ nullable: true }) floor!: number;
  @Column({ nullable: true }) since!: Date;
  @Column({ select: false, default: '0000' }) doorCode!: string;
  @CreateDateColumn() listedAt!: Date;
}

@Resource('shops')
@Entity()
class Shop extends Numbered {
  @Attribute({ sortable: true, filterable: true })
  @Column('integer', { nullable: true, transformer: inCents })
  rent!: number;

  @Attribute()
  @Column({ nullable: true, transformer: { to: backwards, from: backwards } })
  secret!: string;

  @Attribute() @Column({ length: 3, nullable: true }) code!: string;
  @Attribute() @Column('decimal', { precision: 5, scale: 2, nullable: true }) rate!: string;
  @Attribute() @Column('simple-array', { nullable: true }) goods!: string[];
  @Attribute() @Column(hours) hours!: object;
  @Attribute() @Column(() => Address) address!: Address;
}

describeEachDriver('columns', ({ name, start }) => {
  beforeAll(() => void (hours.type = name === 'mariadb' ? 'json' : 'jsonb'));

  async function shops(...all) {
    const served = await start([Shop]);

    for (const attributes of all) {
      expect((await served.client.post('/shops', creation('shops', attributes))).status).toBe(201);
    }

    return served;
  }

  it('hold what TypeORM itself reads back', async () => {
    const attributes = {
      rent: 12.34,
      secret: 'abc',
      goods: ['tea', 'jam'],
      hours: { open: 9 },
      address: { zip: '12345', floor: 2 },
    };
    const { client, dataSource } = await shops(attributes);

    expect(await dataSource.query('select rent, secret from shop')).toEqual([
      { rent: 1234, secret: 'cba' },
    ]);
    expect(await dataSource.manager.findOneBy(Shop, { id: 1 })).toMatchObject(attributes);
    expect((await client.get('/shops/1')).body.data.attributes).toMatchObject(attributes);
  });

  it('are compared through a transformer only where the application asks for it', async () => {
    const { client } = await shops({ rent: 20 }, { rent: 1.5 }, { rent: 3 });
    const first = await client.get('/shops?sort=rent&page[size]=1&page[after]=');

    expect(idsOf(await client.get('/shops?filter[rent][gte]=3&sort=rent'))).toEqual(['3', '1']);
    expect(idsOf(await client.get(first.body.links.next))).toEqual(['3']);
    expect((await client.get('/shops?filter[secret]=abc')).status).toBe(400);
    expect((await client.get('/shops?sort=secret')).status).toBe(400);
  });

  it.each([
    [{ code: 'abc ' }, '"code" must have at most 3 characters.'],
    [{ rate: '1.234' }, '"rate" must have at most 2 digits after the point.'],
    [{ rate: '1000' }, '"rate" must have at most 3 digits before the point.'],
    [{ goods: ['a,b'] }, '"goods" must not hold a text with a comma.'],
    [{ goods: [''] }, '"goods" must not hold only an empty text.'],
    [{ address: { zip: '123456' } }, '"address.zip" must have at most 5 characters.'],
    [{ address: { floor: 1.5 } }, '"address.floor" must be a whole number.'],
    [{ address: { zip: 1 } }, '"address.zip" must be a string, not a number.'],
    [
      { address: { since: '2023-02-29' } },
      expect.stringContaining('"address.since" must be a date'),
    ],
    [{ address: { town: 'x' } }, '"address.town" is not known.'],
  ])('refuse %j rather than alter it', async (attributes, detail) => {
    const { client } = await shops();
    const response = await client.post('/shops', creation('shops', attributes));

    expect(faultsOf(response)).toEqual([422, `/data/attributes/${Object.keys(attributes)[0]}`]);
    expect(response.body.errors[0].detail).toEqual(detail);
  });

  it('compare decimals by value, however many digits the operand has', async () => {
    const { client } = await shops({ rate: '0.1' }, { rate: '9' }, { rate: '10.50' });
    const ids = async (filter) => idsOf(await client.get(`/shops?sort=rate&filter[rate]${filter}`));

    expect((await client.get('/shops/1')).body.data.attributes.rate).toBe('0.10');
    expect(await ids('[in]=10.5,9.0')).toEqual(['2', '3']);
    expect(await ids('=0.10000000000000000001')).toEqual([]);
    expect(await ids('[lt]=0.10000000000000000001')).toEqual(['1']);
    expect(await ids('[gt]=0.09999999999999999999')).toEqual(['1', '2', '3']);
  });

  it('look at whole items of a simple-array', async () => {
    const { client } = await shops({ goods: ['tea', 'jam'] }, { goods: ['steak'] }, { goods: [] });
    const ids = async (filter) => idsOf(await client.get(`/shops?filter[goods]${filter}`));

    expect(await ids('[all]=tea')).toEqual(['1']);
    expect(await ids('[all][]=tea,jam')).toEqual([]);
    expect([await ids('[size]=2'), await ids('[size]=1'), await ids('[size]=0')]).toEqual([
      ['1'],
      ['2'],
      ['3'],
    ]);
  });

  it('replace an embedded entity as a whole, except for what a client has no say in', async () => {
    const { client, dataSource } = await shops({ address: { zip: '1', floor: 2 } });
    const address = async () => (await client.get('/shops/1')).body.data.attributes.address;
    const { listedAt } = await address();
    const since = '2020-01-01T00:00:00.000Z';

    await client.patch(
      '/shops/1',
      change('shops', 1, { address: { zip: '2', since, listedAt: since } }),
    );

    expect(await address()).toEqual({ zip: '2', floor: null, since, listedAt });
    expect(await dataSource.query('select "addressDoorcode" as code from shop')).toEqual([
      { code: '0000' },
    ]);
  });

  it('take a default from a transformer, and a key from an attribute', async () => {
    @Resource('stalls')
    @Entity()
    class Stall extends Numbered {
      @Attribute({ required: false })
      @Column({ transformer: { to: (sign) => sign ?? 'none', from: String } })
      sign!: string;

      @Attribute() @Column({ nullable: true }) neighbourId!: number;
      @ManyToOne(() => Stall) neighbour: Stall | null = null;
    }

    const { client } = await start([Stall]);
    const create = (neighbourId) => client.post('/stalls', creation('stalls', { neighbourId }));

    await create(null);

    expect((await create(1)).body.data.attributes).toEqual({ sign: 'none', neighbourId: 1 });
    expect((await create(9)).status).toBe(409);
  });

  it('give an entity a bigint as the string that it declares', async () => {
    const seen = [];

    @Resource('meters')
    @Entity()
    class Meter {
      @IdAttribute() @PrimaryColumn('bigint') id!: string;
      @Attribute() @Column('bigint') reading!: string;

      @BeforeInsert() look() {
        seen.push(this.id, this.reading);
      }
    }

    const { client } = await start([Meter]);
    const [id, reading] = ['9007199254740993', '9223372036854775807'];

    await client.post('/meters', change('meters', id, { reading }));

    expect(seen).toEqual([id, reading]);
    expect((await client.get(`/meters/${id}`)).body.data.attributes).toEqual({ reading });
  });
});

const LEVELS = { low: 1, high: 2 };
const comparable = { type: 'string', filterable: true, sortable: true };

const byLevel = {
  to: (name) => LEVELS[name],
  from: (number) => Object.keys(LEVELS)[number - 1],
};

@Resource('alarms')
@Entity()
class Alarm extends Numbered {
  @Attribute(comparable) @Column('int', { transformer: byLevel }) level!: string;

  @Attribute(comparable)
  @Column('json', { transformer: { to: backwards, from: backwards } })
  note!: string;
}

describeEachDriver('a comparable column with a transformer', ({ start }) => {
  let client;

  beforeAll(async () => {
    ({ client } = await start([Alarm]));

    await client.post('/alarms', creation('alarms', { level: 'high', note: 'ab' }));
    await client.post('/alarms', creation('alarms', { level: 'low', note: 'ba' }));
  });

  it('finds nothing for a value that the transformer does not know', async () => {
    expect(idsOf(await client.get('/alarms?filter[level][gt]=low'))).toEqual(['1']);
    expect(idsOf(await client.get('/alarms?filter[level][gt]=other'))).toEqual([]);
  });

  it('filters and sorts by the text of its JSON', async () => {
    expect(idsOf(await client.get('/alarms?filter[note]=ab'))).toEqual(['1']);
    expect(idsOf(await client.get('/alarms?filter[note][in]=ba,c'))).toEqual(['2']);
    expect(idsOf(await client.get('/alarms?sort=note'))).toEqual(['2', '1']);
  });
});
