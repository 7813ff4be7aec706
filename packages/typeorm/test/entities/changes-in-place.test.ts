import { Attribute, Resource } from '@resourcery/core';
import { BeforeUpdate, Column, Entity } from 'typeorm';

import { change, describeEachDriver } from '../support/data-sources';
import { Numbered } from '../support/office';

class Tally {
  #count: number;

  constructor(count: number) {
    this.#count = count;
  }

  get count() {
    return this.#count;
  }

  add() {
    this.#count++;
  }
}

@Resource('pages')
@Entity('pages')
class Page extends Numbered {
  @Attribute() @Column() title!: string;

  @Column('integer', {
    transformer: { to: (tally) => tally?.count, from: (count) => new Tally(count) },
  })
  edits!: Tally;

  @BeforeUpdate() countEdit() {
    this.edits.add();
  }
}

describeEachDriver("a listener's change inside a transformer's instance", ({ start }) => {
  it('is stored', async () => {
    const { client, dataSource } = await start([Page]);

    await dataSource.query("insert into pages (title, edits) values ('a', 0)");

    for (const title of ['b', 'c', 'c']) {
      await client.patch('/pages/1', change('pages', 1, { title }));
    }

    expect(await dataSource.query('select title, edits from pages')).toEqual([
      { title: 'c', edits: 2 },
    ]);
  });
});
