import { Attribute, IdAttribute, Registry, Resource, ToOne } from '@resourcery/core';
import { typeormStore } from '@resourcery/typeorm';
import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';

import { faultsOf, idsOf, many, one } from '../../../router/test/support/serve';
import { change, creation, describeEachDriver } from '../support/data-sources';
import { Desk, Member, OFFICE, Team } from '../support/office';

describeEachDriver('what the entities already say', ({ connect, start }) => {
  async function office() {
    const served = await start(OFFICE);

    await served.client.post('/teams', creation('teams', { name: 'red' }));
    await served.client.post(
      '/members',
      creation('members', { name: 'Ann' }, { team: one('teams', 1) }),
    );

    return served;
  }

  it('gives types, targets and inverses', async () => {
    await typeormStore(await connect(OFFICE)).prepare(OFFICE);

    const registry = new Registry(OFFICE);
    const member = registry.get(Member);

    expect(
      Object.fromEntries(member.attributes.map(({ name, type }) => [name, type.kind])),
    ).toEqual({
      name: 'string',
      motto: 'string',
      holidays: 'integer',
      active: 'boolean',
      source: 'string',
      level: 'enum',
      teamId: 'integer',
    });

    expect(
      member.relationships.map((each) => [
        each.targets[0].type,
        each.inverseOn(each.targets[0]).name,
      ]),
    ).toEqual([
      ['teams', 'members'],
      ['workplaces', 'user'],
      ['skills', 'members'],
      ['notes', 'author'],
    ]);

    expect(registry.get(Desk).id.type.kind).toBe('uuid');
    expect(registry.get(Team).field('name')).toMatchObject({
      unique: true,
      description: 'What it is called',
    });
  });

  it('requires what has no default, and fills in the rest', async () => {
    const { client } = await office();

    expect(faultsOf(await client.post('/members', creation('members')))).toEqual([
      422,
      '/data/attributes/name',
      '/data/relationships/team',
    ]);

    expect((await client.get('/members/1')).body.data.attributes).toEqual({
      name: 'Ann',
      motto: null,
      holidays: 25,
      active: true,
      source: 'web',
      level: null,
      teamId: 1,
    });
  });

  it.each([
    ['holidays', null, 422],
    ['level', 'chief', 422],
    ['source', 'mail', 403],
    ['teamId', 2, 403],
  ])('refuses to change %s to %j', async (name, value, status) => {
    const { client } = await office();
    const response = await client.patch('/members/1', change('members', 1, { [name]: value }));

    expect(faultsOf(response)).toEqual([status, `/data/attributes/${name}`]);
  });

  it('has the client choose an id that nothing generates, and never overwrites by it', async () => {
    const { client } = await office();
    const skill = {
      data: { type: 'skills', id: 'sql', relationships: { members: many('members', 1) } },
    };

    expect((await client.post('/skills', creation('skills'))).status).toBe(422);
    expect((await client.post('/skills', skill)).status).toBe(201);
    expect(faultsOf(await client.post('/skills', skill))).toEqual([409, '/data/id']);
    expect(idsOf(await client.get('/members/1/skills'))).toEqual(['sql']);
  });

  it('keeps a one-to-one where @JoinColumn is', async () => {
    const { client, dataSource } = await office();
    const { id } = (await client.post('/workplaces', creation('workplaces'))).body.data;

    await client.patch('/members/1/relationships/desk', one('workplaces', id));

    expect(await dataSource.query('select "userId" from desk')).toEqual([{ userId: 1 }]);
  });

  it('deletes as the foreign keys would', async () => {
    const { client } = await office();

    await client.post('/notes', creation('notes', {}, { author: one('members', 1) }));
    await client.post('/workplaces', creation('workplaces', {}, { user: one('members', 1) }));

    expect((await client.delete('/teams/1')).status).toBe(409);
    expect((await client.delete('/members/1')).status).toBe(204);
    expect(idsOf(await client.get('/notes'))).toEqual([]);
    expect((await client.get('/workplaces')).body.data[0].relationships.user.data).toBeNull();
  });

  it('gives way to what the application states', async () => {
    @Resource('parts')
    @Entity()
    class Part {
      @IdAttribute({ client: 'allowed' }) @PrimaryGeneratedColumn() id!: number;
      @Attribute({ required: true, type: ['a', 'b'] })
      @Column('text', { nullable: true })
      grade!: string;
      @ToOne({ onDelete: 'cascade' }) @ManyToOne(() => Part) parent!: Part | null;
    }

    const { client } = await start([Part]);
    const child = creation('parts', { grade: 'b' }, { parent: one('parts', 7) });

    expect((await client.post('/parts', creation('parts'))).status).toBe(422);
    expect((await client.post('/parts', creation('parts', { grade: 'c' }))).status).toBe(422);

    await client.post('/parts', change('parts', 7, { grade: 'a' }));

    expect((await client.post('/parts', child)).body.data.id).toBe('8');

    await client.delete('/parts/7');

    expect(idsOf(await client.get('/parts'))).toEqual([]);
  });
});
