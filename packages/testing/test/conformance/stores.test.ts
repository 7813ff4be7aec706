import { conformanceCases } from '@resourcery/testing';

import { describeEachStore } from '../support/databases';

describeEachStore('the store conforms', (backend) => {
  // Its own package runs the suite, and there the entities complete the declarations too.
  if (backend.name.startsWith('typeorm')) return;

  for (const { name, run } of conformanceCases({ createStore: () => backend.createStore() })) {
    it(name, run);
  }
});
