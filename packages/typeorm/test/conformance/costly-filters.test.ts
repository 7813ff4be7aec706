import { typeormStore } from '@resourcery/typeorm';

import { open } from '../../../sql/test/support/open';
import { describeEachDriver } from '../support/data-sources';
import { OFFICE } from '../support/office';

const COUNT = 30;

// Done the naive way, each of these would outlast the session's time.
describeEachDriver('a costly filter is answered', ({ connect }) => {
  let office;

  beforeAll(async () => {
    office = await open(typeormStore(await connect(OFFICE)), OFFICE);

    const [schema, skills] = [office.schema('members'), office.schema('skills')];
    const codes = Array.from({ length: COUNT }, (_, index) => `s${index}`);
    const { id } = await office.insert('teams', { name: 'red' });
    const values = { name: 'Ann', active: true, team: { type: 'teams', id } };

    await office.write(async (session) => {
      for (const code of codes) await session.insert(code, { schema: skills, values: {} });

      for (let count = 0; count < COUNT; count++) {
        const member = await session.insert(undefined, { schema, values });

        await session.link(schema.member('skills'), member.id, skills, codes);
      }
    });
  });

  test('though its path goes back and forth over a many-to-many', async () => {
    const path = `${'skills.members.'.repeat(5)}name`;

    expect(await office.ids('members', { [path]: 'nobody' })).toEqual([]);
    expect(await office.ids('members', { [path]: 'Ann' })).toHaveLength(COUNT);
  });

  test('though it crosses a relationship 200 times', async () => {
    const and = Array.from({ length: 200 }, (_, index) => ({ 'skills.id': { ne: `s${index}` } }));

    expect(await office.ids('members', { and })).toHaveLength(COUNT);
  });
});
