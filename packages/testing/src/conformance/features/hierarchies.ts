import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';

import { assertSame } from '../api';
import { addition, one } from '../documents';
import type { Feature } from '../feature';

@Resource('garages')
class Garage {
  @IdAttribute({ type: 'integer' }) id!: number;
  @ToMany(() => Vehicle, { inverse: 'garage' }) vehicles!: Vehicle[];
  @ToOne(() => Vehicle) showpiece!: Vehicle | null;
}

@Resource('vehicles')
class Vehicle {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string' }) name!: string | null;
  @ToOne(() => Garage, { inverse: 'vehicles' }) garage!: Garage | null;
}

@Resource('trucks')
class Truck extends Vehicle {
  @Attribute({ type: 'integer', required: true }) axles!: number;
}

@Resource('tankers')
class Tanker extends Truck {
  @Attribute({ type: 'integer' }) litres!: number | null;
}

const relationships = { garage: one('garages', 1) };

export const HIERARCHIES: Feature = {
  name: 'class hierarchies',
  classes: [Garage, Vehicle, Truck, Tanker],

  seed: (api) =>
    api.operations([
      addition('garages'),
      addition('vehicles', { attributes: { name: 'cab' }, relationships }),
      addition('trucks', { attributes: { name: 'ace', axles: 2 }, relationships }),
      addition('tankers', { attributes: { name: 'bee', axles: 3, litres: 900 }, relationships }),
    ]),

  cases: {
    async 'a collection holds its subclasses, each with its own type and attributes'(api) {
      await api.expectResources({
        '/vehicles?sort=name': ['trucks/2', 'tankers/3', 'vehicles/1'],
        '/garages/1/vehicles': ['vehicles/1', 'trucks/2', 'tankers/3'],
        '/trucks': ['trucks/2', 'tankers/3'],
        '/trucks?filter[axles][gt]=2': ['tankers/3'],
        '/tankers': ['tankers/3'],
      });

      assertSame(
        (await api.list('/vehicles')).data.map(({ attributes }) => attributes),
        [{ name: 'cab' }, { name: 'ace', axles: 2 }, { name: 'bee', axles: 3, litres: 900 }],
        'GET /vehicles',
      );

      assertSame((await api.list('/trucks')).meta?.count, 2, 'Counting a subclass');

      await api.send('GET', '/trucks/1', undefined, 404);
    },

    async 'linkage has the concrete type, through updates and deletes'(api) {
      await api.relate('PATCH', '/garages/1/relationships/showpiece', one('tankers', 3));
      await api.update('tankers', '3', { attributes: { name: 'dot', litres: 5 } });

      const { showpiece } = (await api.read('/garages/1')).relationships ?? {};

      assertSame(showpiece?.data, { type: 'tankers', id: '3' }, 'The linkage');

      await api.expectIds({ '/garages?filter[showpiece.name]=dot': [1] });
      await api.delete('/tankers/3');
      await api.expectIncluded('/garages?include=vehicles,showpiece', ['vehicles/1', 'trucks/2']);
    },
  },
};
