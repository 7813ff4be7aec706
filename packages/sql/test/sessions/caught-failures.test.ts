import { describeEachStore } from '../../../testing/test/support/databases';
import { open, WRITE } from '../support/open';
import { ZOO } from '../support/zoo';

describeEachStore('a transaction that has written a duplicate', (backend) => {
  test('can only be undone', async () => {
    const zoo = await open(await backend.createStore(), ZOO);
    const session = await zoo.connection.begin(WRITE);
    const insert = (email: string) =>
      session.insert(undefined, { schema: zoo.schema('keepers'), values: { email } });

    await insert('a');

    await expect(insert('a')).rejects.toMatchObject({ failure: 'duplicate' });
    await expect(insert('b')).rejects.toMatchObject({ failure: 'duplicate' });
    await expect(session.commit()).rejects.toMatchObject({ failure: 'duplicate' });
    expect(await zoo.ids('keepers')).toEqual([]);

    await zoo.insert('keepers');

    expect(await zoo.ids('keepers')).toHaveLength(1);
  });
});
