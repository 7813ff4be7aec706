import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

import { faultsOf, idsOf } from '../../../router/test/support/serve';
import { change, creation, describeDriver } from '../support/data-sources';

const nullable = true;

@Resource('probes')
@Entity()
class Probe {
  @IdAttribute({ client: 'allowed' })
  @PrimaryGeneratedColumn('identity', { generatedIdentity: 'ALWAYS' })
  id!: number;

  @Attribute() @Column('smallint', { nullable }) small!: number;
  @Attribute() @Column('real', { nullable }) rough!: number;
  @Attribute() @Column('char', { length: 4, nullable }) padded!: string;
  @Attribute() @Column('timestamp', { nullable }) local!: Date;
  @Attribute() @Column('timestamptz', { nullable }) fine!: Date;
  @Attribute() @Column('enum', { enum: ['z', 'a,b'], nullable }) choice!: string;
  @Attribute() @Column('enum', { enum: ['z', 'a,b'], array: true, nullable }) choices!: string[];
  @Attribute() @Column('numeric', { array: true, nullable }) amounts!: string[];
  @Attribute() @Column('date', { array: true, nullable }) days!: string[];
  @Attribute() @Column('timestamp', { array: true, nullable }) moments!: Date[];
  @Attribute() @Column('time', { nullable }) clock!: string;
}

describeDriver('postgres', "PostgreSQL's own types", ({ start }) => {
  it('come back as they went in, and can be searched for', async () => {
    const { client } = await start([Probe]);

    const scalars = {
      small: -32768,
      rough: 0.1,
      padded: 'ab',
      local: '2024-07-01T10:00:00.123Z',
      choice: 'z',
    };

    const others = {
      choices: ['a,b', 'z'],
      amounts: ['12345678901234567890.12'],
      days: ['2024-02-29'],
      moments: ['2024-07-01T10:00:00.123Z'],
      clock: '10:30:00',
    };

    const created = await client.post('/probes', creation('probes', { ...scalars, ...others }));
    const filters = [
      ...Object.entries(scalars).map(([name, value]) => `filter[${name}]=${value}`),
      ...['choices', 'amounts', 'days', 'moments'].map(
        (name) => `filter[${name}][all][]=${others[name][0]}`,
      ),
    ];

    expect(created.body.data.attributes).toMatchObject({ ...scalars, ...others });
    expect(idsOf(await client.get(`/probes?${filters.join('&')}`))).toEqual(['1']);
  });

  it.each([{ small: 32768 }, { rough: 0.123456789 }, { padded: 'a ' }])(
    'refuse %j rather than alter it',
    async (attributes) => {
      const { client } = await start([Probe]);

      expect(faultsOf(await client.post('/probes', creation('probes', attributes)))).toEqual([
        422,
        `/data/attributes/${Object.keys(attributes)[0]}`,
      ]);
    },
  );

  it('page through instants that differ by less than a millisecond', async () => {
    const { client, dataSource } = await start([Probe]);
    const [instant, walked] = ['2024-01-01T00:00:00.001Z', []];

    for (const digits of ['001900', '001005', '001000', '002000']) {
      await dataSource.query('insert into probe (fine) values ($1)', [
        `2024-01-01T00:00:00.${digits}Z`,
      ]);
    }

    for (let url = '/probes?sort=fine&page[size]=1&page[after]='; url && walked.length < 9;) {
      const response = await client.get(url);

      walked.push(...idsOf(response));
      url = response.body.links.next;
    }

    expect(walked).toEqual(['3', '2', '1', '4']);
    expect(idsOf(await client.get(`/probes?filter[fine]=${instant}`))).toEqual(['1', '2', '3']);
    expect(idsOf(await client.get(`/probes?filter[fine][lte]=${instant}`))).toEqual([
      '1',
      '2',
      '3',
    ]);
    expect(idsOf(await client.get(`/probes?filter[fine][gt]=${instant}`))).toEqual(['4']);
  });

  it('keep an instant in a timestamptz that the entity calls a timestamp', async () => {
    const { client, dataSource } = await start([Probe]);
    const local = '2024-07-01T10:00:00.123Z';

    await dataSource.query('alter table probe alter local type timestamptz');

    const { body } = await client.post('/probes', creation('probes', { local }));

    expect(body.data.attributes.local).toBe(local);
  });

  it('number an identity column past an id that a client chose', async () => {
    const { client } = await start([Probe]);

    expect((await client.post('/probes', change('probes', 5))).status).toBe(201);
    expect((await client.post('/probes', creation('probes'))).body.data.id).toBe('6');
  });
});
