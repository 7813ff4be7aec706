import { Attribute, Resource } from '@resourcery/core';
import { typeormStore } from '@resourcery/typeorm';
import { Column, Entity } from 'typeorm';

import { idsOf, serve } from '../../../router/test/support/serve';
import { creation, describeDriver } from '../support/data-sources';
import { Numbered } from '../support/office';

@Resource('visits')
@Entity('visits')
class Visit extends Numbered {
  @Attribute() @Column('datetime', { precision: 6, nullable: true }) at!: Date;
  @Attribute() @Column('timestamp', { precision: 3, nullable: true }) stamp!: Date;
  @Attribute() @Column('varchar', { charset: 'utf8mb3', nullable: true }) name!: string;
  @Attribute() @Column('set', { enum: ['a', 'b'], nullable: true }) marks!: string[];
}

class Scan {
  @Column('blob', { nullable: true }) bytes!: unknown;
}

@Resource('exams')
@Entity('exams')
class Exam extends Numbered {
  @Attribute() @Column('enum', { enum: ['a', 'b'], nullable: true }) grade!: string;
  @Attribute() @Column('tinyint', { unsigned: true, nullable: true }) points!: number;
  @Attribute() @Column(() => Scan) scan!: Scan;
}

describeDriver('mariadb', 'a DataSource', ({ connect, start }) => {
  it.each([
    { type: 'mariadb' },
    { type: 'mysql', timezone: 'Z' },
    { type: 'mariadb', timezone: '-03:30' },
  ])('with %j agrees with TypeORM on datetimes', async (source) => {
    const { client, dataSource } = await start([Visit], { source });
    const at = '2024-07-01T10:00:00.123Z';
    const dates = { at: new Date(at), stamp: new Date(at) };

    await client.post('/visits', creation('visits', { at, stamp: at }));
    await dataSource.manager.insert(Visit, { ...dates });

    const found = await client.get(`/visits?filter[at]=${at}&filter[stamp]=${at}`);

    expect(found.body.data).toMatchObject(Array(2).fill({ attributes: { at, stamp: at } }));
    expect(await dataSource.manager.find(Visit)).toMatchObject([dates, dates]);
  });

  it('matches text exactly and sorts it by code point, whatever the collation', async () => {
    const { client } = await start([Visit]);

    for (const name of ['a', 'B', 'A']) await client.post('/visits', creation('visits', { name }));

    expect(idsOf(await client.get('/visits?filter[name][in]=a,😀'))).toEqual(['1']);
    expect(idsOf(await client.get('/visits?sort=name&filter[name][lt]=a'))).toEqual(['3', '2']);
  });

  it('serves a set as an array', async () => {
    const { client } = await start([Visit]);

    for (const marks of [['a', 'b'], ['a'], []]) {
      await client.post('/visits', creation('visits', { marks }));
    }

    expect((await client.get('/visits/1')).body.data.attributes.marks).toEqual(['a', 'b']);
    expect(idsOf(await client.get('/visits?filter[marks][all]=b'))).toEqual(['1']);
    expect(idsOf(await client.get('/visits?filter[marks][size]=0'))).toEqual(['3']);
  });

  it('gets its connection back with the settings that it had', async () => {
    const { client, dataSource } = await start([Visit], { source: { poolSize: 1 } });

    await dataSource.query("set sql_mode = ''");

    expect((await client.post('/visits', creation('visits'))).status).toBe(201);
    expect(await dataSource.query('select @@sql_mode as mode')).toEqual([{ mode: '' }]);
  });

  it('has a statement that runs out of time stopped on the server', async () => {
    const { client, dataSource } = await start([Visit], { limits: { databaseTime: 500 } });
    const waiting =
      "select 1 from information_schema.processlist where db = database() and state like '%lock%'";
    const runner = dataSource.createQueryRunner();

    await runner.query('lock tables visits write');

    expect((await client.get('/visits')).status).toBe(503);

    // A statement that was only abandoned would wait for this lock until the test times out.
    while ((await dataSource.query(waiting)).length > 0);

    await runner.query('unlock tables');
    await runner.release();

    expect((await client.get('/visits')).status).toBe(200);
  });

  it.each([[{ grade: 'a' }], [['a', 'b']]])('refuses %j for a blob', async (bytes) => {
    const { client, dataSource } = await start([Exam]);
    const { status, body } = await client.post('/exams', creation('exams', { scan: { bytes } }));

    expect(status).toBe(422);
    expect(body.errors[0].source).toEqual({ pointer: '/data/attributes/scan' });
    expect(await dataSource.manager.count(Exam)).toBe(0);
  });

  it('writes to a table that is created after start-up', async () => {
    const dataSource = await connect([Exam], { synchronize: false });
    const { client } = await serve({ resources: [Exam], store: typeormStore(dataSource) });
    const values = { grade: 'b', points: 200 };

    await dataSource.synchronize();

    const { body } = await client.post('/exams', creation('exams', { ...values, scan: {} }));

    expect(body).toMatchObject({ data: { attributes: values } });
  });
});
