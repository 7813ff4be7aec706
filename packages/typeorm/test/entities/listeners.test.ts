import { Attribute, Resource, ToOne, ValidationError } from '@resourcery/core';
import { Controller } from '@resourcery/router';
import {
  AfterLoad,
  BeforeInsert,
  BeforeUpdate,
  Column,
  Entity,
  ManyToOne,
  RelationId,
} from 'typeorm';

import { idsOf, one } from '../../../router/test/support/serve';
import { change, creation, describeEachDriver } from '../support/data-sources';
import { Numbered } from '../support/office';

@Entity()
class Tenant extends Numbered {}

@Resource('users')
@Entity('users')
class User extends Numbered {
  @Attribute() @Column() name!: string;
  @Attribute({ readOnly: true }) @Column() slug!: string;
  @Attribute({ readOnly: true }) greeting!: string;
  @Attribute() @Column({ select: false, nullable: true }) password!: string;
  @Attribute({ writeOnly: true }) pin!: string;

  @ToOne() @ManyToOne(() => User, { onDelete: 'SET NULL' }) mentor!: User | null;
  @RelationId((user: User) => user.mentor) mentorKey!: number | null;

  @Column({ nullable: true }) pinHash!: string;
  @Column('simple-json', { default: '[]' }) history!: string[];
  @ManyToOne(() => Tenant) tenant!: Tenant | null;

  @Attribute() get summary(): string {
    return `${this.history.length} renames, mentor ${this.mentorKey}`;
  }

  @BeforeInsert() @BeforeUpdate() prepare() {
    if (this.name === 'root') throw new ValidationError('That name is reserved.');

    this.slug =
      this.mentor === undefined || this.mentor === null
        ? this.name.toLowerCase()
        : `${this.name.toLowerCase()}-of-${this.mentor.id}`;
    if (this.password) this.password = `hash(${this.password})`;
    if (this.pin) this.pinHash = `hash(${this.pin})`;
  }

  @AfterLoad() async greet() {
    this.greeting = await Promise.resolve(`Hello, ${this.name}`);
  }
}

describeEachDriver('listeners and subscribers', ({ start }) => {
  async function withAnn(options = {}) {
    const served = await start([User], { entities: [Tenant], ...options });
    const created = await served.client.post(
      '/users',
      creation('users', { name: 'Ann', password: 'a', pin: '1' }),
    );
    const stored = async (columns) =>
      (await served.dataSource.query(`select ${columns} from users order by id`))[0];

    return { ...served, created, stored };
  }

  it('stores what @BeforeInsert did, and sends what @AfterLoad did', async () => {
    const { client, created, stored } = await withAnn();
    const attributes = { name: 'Ann', slug: 'ann', greeting: 'Hello, Ann' };

    expect(created.body.data.attributes).toMatchObject(attributes);
    expect((await client.get('/users')).body.data[0].attributes).toEqual({
      ...attributes,
      summary: '0 renames, mentor null',
    });
    expect(await stored('password, "pinHash"')).toEqual({
      password: 'hash(a)',
      pinHash: 'hash(1)',
    });
  });

  it('does not load a column with select: false, so a password is hashed once', async () => {
    const { client, stored } = await withAnn();
    const update = (attributes) => ({ op: 'update', ...change('users', 1, attributes) });

    await client.patch('/users/1', change('users', 1, { name: 'Bea' }));
    expect(await stored('slug, password')).toEqual({ slug: 'bea', password: 'hash(a)' });

    await client.operations([update({ password: 'b', pin: '2' }), update({ name: 'Cat' })]);
    expect(await stored('password, "pinHash"')).toEqual({
      password: 'hash(b)',
      pinHash: 'hash(2)',
    });

    await client.patch('/users/1', change('users', 1, { password: null }));
    expect(await stored('password')).toEqual({ password: null });
  });

  it('answers with the error that a listener throws, and writes nothing', async () => {
    const { client } = await withAnn();
    const add = (name) => ({ op: 'add', ...creation('users', { name }) });
    const response = await client.operations([add('Bob'), add('root')]);

    expect(response.status).toBe(422);
    expect(response.body.errors[0].detail).toBe('That name is reserved.');
    expect(idsOf(await client.get('/users'))).toEqual(['1']);
  });

  it('runs listeners for a row whose key is all that changes', async () => {
    const { client } = await withAnn();
    const bob = async () => (await client.get('/users/2')).body.data.attributes;

    await client.post('/users', creation('users', { name: 'Bob' }));
    await client.patch('/users/2/relationships/mentor', one('users', 1));
    expect(await bob()).toMatchObject({ slug: 'bob-of-1', summary: '0 renames, mentor 1' });

    await client.delete('/users/1');
    expect(await bob()).toMatchObject({ slug: 'bob', summary: '0 renames, mentor null' });
  });

  it('stores what a hook does to columns and relations that are not fields', async () => {
    @Controller(User)
    class UserController {
      beforeUpdate({ resource: user }) {
        user.history.push(user.name);
        user.tenant = { id: 1 };
      }
    }

    const { client, dataSource, stored } = await withAnn({ controllers: [UserController] });

    await dataSource.manager.save(new Tenant());
    await client.patch('/users/1', change('users', 1, { name: 'Bea' }));
    await client.patch('/users/1', change('users', 1));

    expect(await stored('history, "tenantId"')).toEqual({ history: '["Ann","Bea"]', tenantId: 1 });
  });

  it('tells a subscriber what save and remove would', async () => {
    const { client, dataSource } = await withAnn();
    const heard = [];

    dataSource.subscribers.push({
      listenTo: () => User,
      afterInsert: ({ entity }) => heard.push(['insert', entity.id, entity.history]),

      afterUpdate: ({ entity, databaseEntity, updatedColumns, updatedRelations }) =>
        heard.push([
          `${databaseEntity.name} > ${entity.name}`,
          ...[...updatedColumns, ...updatedRelations].map(({ propertyName }) => propertyName),
        ]),

      afterRemove: ({ entityId, databaseEntity }) =>
        heard.push(['remove', entityId, databaseEntity.name]),
    });

    await client.post('/users', creation('users', { name: 'Bob' }));
    await client.patch(
      '/users/2',
      change('users', 2, { name: 'Rob' }, { mentor: one('users', 1) }),
    );
    await client.patch('/users/2', change('users', 2, { name: 'Rob' }));
    await client.delete('/users/2');

    expect(heard).toEqual([
      ['insert', 2, []],
      ['Bob > Rob', 'name', 'slug', 'mentor'],
      ['remove', 2, 'Rob'],
    ]);
  });

  it("keeps a subscriber's own writes in the request's transaction", async () => {
    const { client, dataSource } = await withAnn();
    const add = (name) => ({ op: 'add', ...creation('users', { name }) });

    dataSource.subscribers.push({
      listenTo: () => User,
      afterInsert: ({ manager }) => manager.save(new Tenant()),
    });

    await client.operations([add('Bob'), add('root')]);
    expect(await dataSource.manager.count(Tenant)).toBe(0);

    await client.operations([add('Bob'), add('Cat')]);
    expect(await dataSource.manager.count(Tenant)).toBe(2);
  });
});
