import { conformanceCases } from '@resourcery/testing';
import { typeormStore } from '@resourcery/typeorm';

import { describeEachDriver } from '../support/data-sources';
import { entitySchemasFor, upsetsTypeorm } from '../support/entity-schemas';

describeEachDriver('the TypeORM store conforms', ({ name: driver, connect }) => {
  const cases = conformanceCases({
    async createStore(classes) {
      const dataSource = await connect(entitySchemasFor(classes, driver), {
        entitySkipConstructor: classes.some(upsetsTypeorm),
      });

      return { ...typeormStore(dataSource), dataSource };
    },

    dispose: ({ dataSource }) => dataSource.destroy(),

    skip: {
      'polymorphic relationships': 'a TypeORM relation leads to one table',
    },
  });

  for (const { name, skip, run } of cases) {
    if (skip) it.skip(`${name} (${skip})`, run);
    else it(name, run);
  }
});
