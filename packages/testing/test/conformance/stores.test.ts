import { conformanceCases } from '@resourcery/testing';

import { describeEachStore } from '../support/databases';

describeEachStore('the store conforms', (backend) => {
  for (const { name, run } of conformanceCases({ createStore: () => backend.createStore() })) {
    it(name, run);
  }
});
