import { Attribute, Resource } from '@resourcery/core';
import { Column, Entity } from 'typeorm';

import { describeDriver } from '../support/data-sources';
import { Numbered } from '../support/office';

@Resource('notes')
@Entity('notes')
class Note extends Numbered {
  @Attribute() @Column() text!: string;
}

describeDriver('postgres', 'a DataSource with a replica', ({ connect, start }) => {
  async function urlOfDatabaseWith(text) {
    const dataSource = await connect([Note]);

    await dataSource.manager.insert(Note, { text });

    return dataSource.options.url;
  }

  it('reads from the replica, and from the primary once that gives no connection', async () => {
    const replication = {
      master: { url: await urlOfDatabaseWith('primary') },
      slaves: [{ url: await urlOfDatabaseWith('replica') }],
    };

    const { client, dataSource } = await start([Note], {
      source: { url: undefined, replication, poolSize: 1, synchronize: false },
      limits: { databaseTime: 3000 },
    });

    const read = async () => (await client.get('/notes/1')).body.data?.attributes.text;

    expect(await read()).toBe('replica');

    const runner = dataSource.createQueryRunner('slave');

    await runner.connect();

    expect(await read().finally(() => runner.release())).toBe('primary');
  });
});
