import type { RelationshipSchema } from '@resourcery/core';

import { describeEachDatabase } from '../../../testing/test/support/databases';
import { open, type Opened } from '../support/open';
import { ZOO } from '../support/zoo';

const COUNT = 40;

// Done the naive way, each of these would outlast the session's time.
describeEachDatabase('a costly filter is answered', (database) => {
  let zoo: Opened;

  beforeAll(async () => {
    zoo = await open(await database.createStore(), ZOO);

    const schema = zoo.schema('keepers');
    const pens = Array.from({ length: COUNT }, (_, index) => `p${index}`);

    await zoo.write(async (session) => {
      for (const id of pens) await session.insert(id, { schema: zoo.schema('pens'), values: {} });

      for (let count = 0; count < COUNT; count++) {
        const { id } = await session.insert(undefined, {
          schema,
          values: { name: `${'a'.repeat(60)}!` },
        });

        await session.link(
          schema.member('pens') as RelationshipSchema,
          id,
          zoo.schema('pens'),
          pens,
        );
      }
    });
  });

  test('though its path goes back and forth over a many-to-many', async () => {
    const path = `${'pens.keepers.'.repeat(5)}name`;

    expect(await zoo.ids('keepers', { [path]: 'nobody' })).toEqual([]);
    expect(await zoo.ids('keepers', { [path]: { startswith: 'a' } })).toHaveLength(COUNT);
  });

  test('though it crosses a relationship 200 times', async () => {
    const and = Array.from({ length: 200 }, (_, index) => ({ 'pens.id': { ne: `p${index}` } }));

    expect(await zoo.ids('keepers', { and })).toHaveLength(COUNT);
  });

  test('or refused, but never answered wrongly, if its pattern backtracks', async () => {
    const found = zoo.ids('keepers', { name: { match: '^(a|aa)+b|!$' } });

    if (database.name === 'mariadb') {
      await expect(found).rejects.toMatchObject({ failure: 'query' });
    } else expect(await found).toHaveLength(COUNT);
  });
});
