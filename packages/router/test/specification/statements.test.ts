import { readFileSync } from 'node:fs';
import { join } from 'node:path';

import { Controller } from '@resourcery/router';

import { describeEachStore } from '../../../testing/test/support/databases';
import { Comment, serveBlog, User } from '../support/blog';
import { DOCUMENTS } from './statements/documents';
import { FETCHING } from './statements/fetching';
import { NOT_BINDING } from './statements/not-binding';
import { WRITING } from './statements/writing';

// Ids are those of the JSON:API project's list of normative statements. That list lags behind the
// text of 1.1, so the tests follow the text, and the rules that it lacks have ids that start "1.1:".

@Controller(Comment, { operations: ['list', 'read', 'create'] })
class Comments {}

@Controller(User)
class Users {
  beforeUpdate({ resource, input }, { meta }) {
    if (input.name === 'Rob') input.name = 'ROB';

    meta.told = resource.name;
  }

  beforeChangeRelationship(event) {
    event.related = event.related.slice(0, 2);
  }

  beforeDelete({ resource }, { meta }) {
    meta.told = resource.name;
  }
}

describeEachStore('the server', (backend) => {
  const start = async () =>
    serveBlog({ controllers: [Comments, Users], store: await backend.createStore() });

  let shared;

  beforeAll(async () => {
    shared = await start();
  });

  for (const [ids, title, test] of [...DOCUMENTS, ...FETCHING]) {
    it(`${title} [${ids}]`, () => test(shared));
  }

  for (const [ids, title, test] of WRITING) {
    it(`${title} [${ids}]`, async () => {
      const served = await start();

      await test(served, backend).finally(() => served.router.close());
    });
  }
});

const folder = process.env.RESOURCERY_TEST_DATA;

(folder ? it : it.skip)('each MUST has either a test or a reason why it does not bind', () => {
  const list = readFileSync(join(folder, 'jsonapi', 'normative-statements-1.1.json'), 'utf8');

  // The list files a few MUSTs under another level.
  const musts = JSON.parse(list)
    .included.filter(({ attributes }) => /MUST/.test(attributes.level + attributes.description))
    .map(({ id }) => id);

  const accounted = [...DOCUMENTS, ...FETCHING, ...WRITING, ...NOT_BINDING]
    .flatMap(([ids]) => ids.split(' '))
    .filter((id) => !id.startsWith('1.1:'));

  expect(accounted.sort()).toEqual([...new Set(musts)].sort());
});
