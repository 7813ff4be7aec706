import { Attribute, Resource, ToMany, ToOne } from '@resourcery/core';
import * as orm from 'typeorm';

import { idsOf, one } from '../../../router/test/support/serve';
import { creation, describeEachDriver } from '../support/data-sources';
import { Numbered } from '../support/office';

@Resource('devices')
@orm.Entity()
@orm.TableInheritance({ column: { name: 'kind', type: 'varchar' } })
class Device extends Numbered {
  @Attribute() @orm.Column({ default: '' }) name!: string;
}

@Resource('docks')
@orm.ChildEntity('DOCK')
class Dock extends Device {
  @Attribute() @orm.Column() ports!: number;
  @ToMany() @orm.OneToMany(() => Laptop, (laptop) => laptop.dock) laptops!: Laptop[];
}

@Resource('laptops')
@orm.ChildEntity()
class Laptop extends Device {
  @Attribute() @orm.Column() ports!: number;
  @Attribute() @orm.Column() hours!: number;
  @ToOne() @orm.ManyToOne(() => Dock, (dock) => dock.laptops) dock!: Dock | null;
}

@orm.ChildEntity()
class Prototype extends Device {}

@Resource('pets')
@orm.Entity()
@orm.TableInheritance({ column: { name: 'kind', type: 'varchar' } })
class Pet extends Numbered {
  @orm.Column({ default: 'Pet' }) kind!: string;
}

@Resource('cats')
@orm.ChildEntity()
class Cat extends Pet {}

describeEachDriver('single-table inheritance', ({ start }) => {
  it("shares rows with TypeORM, each with its class's discriminator", async () => {
    const { client, dataSource } = await start([Device, Dock, Laptop], { entities: [Prototype] });

    await dataSource.manager.save(Object.assign(new Dock(), { ports: 8 }));
    await client.post(
      '/laptops',
      creation('laptops', { ports: 2, hours: 9 }, { dock: one('docks', 1) }),
    );

    const devices = await dataSource.manager.find(Device, { order: { id: 'ASC' } });
    const { data } = (await client.get('/devices')).body;

    expect(devices.map((device) => device.constructor)).toEqual([Dock, Laptop]);

    expect(data.map(({ type, attributes }) => [type, attributes])).toEqual([
      ['docks', { name: '', ports: 8 }],
      ['laptops', { name: '', ports: 2, hours: 9 }],
    ]);

    expect(data[1].relationships.dock.data).toEqual({ type: 'docks', id: '1' });
    expect(idsOf(await client.get('/docks?filter[laptops.hours]=9'))).toEqual(['1']);
  });

  it('keeps out the rows of a child entity that is not a resource', async () => {
    const { client, dataSource } = await start([Device, Dock, Laptop], { entities: [Prototype] });

    await dataSource.manager.save(new Prototype());
    await client.post('/devices', creation('devices'));

    expect(idsOf(await client.get('/devices'))).toEqual(['2']);
    expect((await client.delete('/devices/1')).status).toBe(404);
  });

  it("stores a class's discriminator in a column that has a default", async () => {
    const { client, dataSource } = await start([Pet, Cat]);

    expect((await client.post('/cats', creation('cats'))).status).toBe(201);
    expect(await dataSource.query('select kind from pet')).toEqual([{ kind: 'Cat' }]);
  });
});
