import { Attribute, Registry, Resource } from '@resourcery/core';
import { typeormStore } from '@resourcery/typeorm';
import { Column, Entity } from 'typeorm';

import { describeDriver, describeEachDriver } from '../support/data-sources';
import { Numbered } from '../support/office';

@Resource('tags')
@Entity('tags')
class Tag extends Numbered {
  @Attribute({ type: 'string', unique: true }) @Column({ unique: true }) name!: string;
}

async function begin(dataSource) {
  const store = typeormStore(dataSource);

  await store.prepare([Tag]);

  const { schemas } = new Registry([Tag]);
  const connection = await store.open(schemas);
  const session = await connection.begin({ writes: true, primary: true, timeout: 30_000 });

  return {
    insert: (name) => session.insert(undefined, { schema: schemas[0], values: { name } }),
    commit: () => session.commit(),
  };
}

describeEachDriver('a transaction that has written a duplicate', ({ connect }) => {
  it('can only be undone', async () => {
    const dataSource = await connect([Tag]);
    const { insert, commit } = await begin(dataSource);

    await insert('a');

    const outcomes = await Promise.allSettled([insert('a'), insert('b'), commit()]);

    expect(outcomes).toMatchObject(Array(3).fill({ reason: { failure: 'duplicate' } }));
    expect(await dataSource.manager.count(Tag)).toBe(0);
  });
});

describeDriver('postgres', 'a failed statement that a subscriber catches', ({ connect }) => {
  it('fails the commit, since PostgreSQL has undone the write', async () => {
    const dataSource = await connect([Tag]);
    const { insert, commit } = await begin(dataSource);

    dataSource.subscribers.push({
      afterInsert: ({ manager }) => manager.query('select 1 / 0').catch(() => {}),
    });

    await insert('a');

    await expect(commit()).rejects.toThrow('transaction is aborted');
    expect(await dataSource.manager.count(Tag)).toBe(0);
  });
});
