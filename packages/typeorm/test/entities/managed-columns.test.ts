import { Attribute, Resource, ToMany, ToOne } from '@resourcery/core';
import * as orm from 'typeorm';

import { faultsOf, idsOf, many, one } from '../../../router/test/support/serve';
import { change, creation, describeEachDriver } from '../support/data-sources';
import { Numbered } from '../support/office';

@Resource('labels')
@orm.Entity()
class Label extends Numbered {
  @ToMany() @orm.ManyToMany(() => Paper, (paper) => paper.labels) papers!: Paper[];
  @ToOne() @orm.ManyToOne(() => Paper) example!: Paper | null;
}

@Resource('papers')
@orm.Entity()
class Paper extends Numbered {
  @Attribute() @orm.Column({ default: '' }) title!: string;
  @Attribute() @orm.CreateDateColumn() createdAt!: Date;
  @Attribute() @orm.UpdateDateColumn() updatedAt!: Date;
  @Attribute() @orm.VersionColumn() version!: number;
  @Attribute() @orm.Column() @orm.Generated('uuid') token!: string;

  @Attribute()
  @orm.VirtualColumn('integer', { query: (alias) => `select length(${alias}.title)` })
  size!: number;

  @orm.DeleteDateColumn() deletedAt!: Date;
  @ToMany() @orm.ManyToMany(() => Label, (label) => label.papers) @orm.JoinTable() labels!: Label[];
}

describeEachDriver('columns that TypeORM looks after', ({ start }) => {
  const LONG_AGO = new Date('2001-02-03T04:05:06.007Z');

  async function library() {
    const served = await start([Label, Paper]);

    await served.client.post('/papers', creation('papers', { title: 'three' }));
    await served.client.post('/papers', creation('papers', { title: 'a' }));
    await served.client.post('/labels', creation('labels', {}, { papers: many('papers', 1, 2) }));

    return { ...served, papers: served.dataSource.getRepository(Paper) };
  }

  it('sets them on create, as TypeORM then reads them', async () => {
    const { client, papers } = await library();
    const { createdAt, updatedAt, token } = await papers.findOneBy({ id: 1 });

    expect(token).toMatch(/^[\da-f-]{36}$/);

    expect((await client.get('/papers/1')).body.data.attributes).toEqual({
      title: 'three',
      createdAt: createdAt.toISOString(),
      updatedAt: updatedAt.toISOString(),
      version: 1,
      token,
      size: 5,
    });
  });

  it('moves the update date and the version only when something changes', async () => {
    const { client, papers } = await library();
    const patch = async (attributes) =>
      (await client.patch('/papers/1', change('papers', 1, attributes))).body.data.attributes;

    await papers.update(1, { createdAt: LONG_AGO, updatedAt: LONG_AGO, version: 1 });

    const same = await patch({ title: 'three', createdAt: LONG_AGO.toISOString() });
    const changed = await patch({ title: 'four' });

    expect(same).toMatchObject({ version: 1, updatedAt: LONG_AGO.toISOString() });
    expect(changed).toMatchObject({ version: 2, createdAt: LONG_AGO.toISOString(), size: 4 });
    expect(changed.updatedAt > same.updatedAt).toBe(true);
  });

  it('does not let a client set them', async () => {
    const { client } = await library();
    const response = await client.patch('/papers/1', change('papers', 1, { version: 9, size: 9 }));

    expect(faultsOf(response)).toEqual([403, '/data/attributes/version', '/data/attributes/size']);
  });

  it('finds a row by its own create date, and by a virtual column', async () => {
    const { client } = await library();
    const { createdAt } = (await client.get('/papers/1')).body.data.attributes;

    expect(idsOf(await client.get(`/papers?filter[createdAt]=${createdAt}`))).toContain('1');
    expect(idsOf(await client.get(`/papers?filter[createdAt][gt]=${createdAt}`))).not.toContain(
      '1',
    );
    expect(idsOf(await client.get('/papers?sort=size&filter[size][gt]=0'))).toEqual(['2', '1']);
  });

  it('soft-deletes, so that the application can recover a row with its pairs', async () => {
    const { client, dataSource, papers } = await library();
    const heard = [];

    dataSource.subscribers.push({ afterSoftRemove: ({ entity }) => heard.push(entity.deletedAt) });

    expect((await client.delete('/papers/1')).status).toBe(204);
    expect((await client.get('/papers/1')).status).toBe(404);
    expect(heard).toEqual([
      (await papers.findOne({ where: { id: 1 }, withDeleted: true })).deletedAt,
    ]);

    await papers.restore(1);

    expect(idsOf(await client.get('/labels/1/papers'))).toEqual(['1', '2']);
  });

  it('shows a soft-deleted row by no path', async () => {
    const { client, papers } = await library();

    await client.patch('/labels/1/relationships/example', one('papers', 1));
    await papers.softDelete(1);

    const { body } = await client.get('/labels/1?include=papers,example');

    expect(body.included.map(({ id }) => id)).toEqual(['2']);
    expect((await client.get('/labels/1')).body.data.relationships.example.data).toBeNull();
    expect((await client.get('/papers')).body.meta.count).toBe(1);
    expect(idsOf(await client.get('/labels?filter[papers.title]=three'))).toEqual([]);
    expect(
      idsOf(await client.get('/labels?filter[papers][size]=1&filter[example][exists]=false')),
    ).toEqual(['1']);
    expect((await client.patch('/labels/1/relationships/example', one('papers', 1))).status).toBe(
      404,
    );
  });
});
