import { Attribute, IdAttribute, ModelError, Resource, ToMany, ToOne } from '@resourcery/core';
import { createRouter } from '@resourcery/router';
import { mapping } from '@resourcery/sql';
import { typeormStore } from '@resourcery/typeorm';
import * as orm from 'typeorm';

import { describeDriver } from '../support/data-sources';
import { Numbered, OFFICE, Team } from '../support/office';

const { Column, DataSource, Entity, JoinColumn, ManyToOne, OneToMany, PrimaryColumn } = orm;

describeDriver('sqlite', 'at start-up', ({ connect, start }) => {
  async function problemsOf(starting) {
    const error = await starting.catch((thrown) => thrown);

    expect(error).toBeInstanceOf(ModelError);

    return error.problems;
  }

  const starting = (...words) => words.map((text) => expect.stringContaining(text));

  it('needs an initialized DataSource, on a driver that it knows', async () => {
    const open = (options) =>
      createRouter({ resources: OFFICE, store: typeormStore(new DataSource(options)) });

    expect(() => typeormStore({})).toThrow('needs a TypeORM DataSource');
    expect(await problemsOf(open({ type: 'better-sqlite3', database: ':memory:' }))).toEqual(
      starting('dataSource.initialize()'),
    );
    expect(await problemsOf(open({ type: 'cockroachdb', database: 'unused' }))).toEqual(
      starting('the driver "cockroachdb"'),
    );
  });

  it('refuses a mapping that has more than sort keys, or is not for a resource', async () => {
    const mappings = [mapping(Team, { table: 'clubs' }), mapping(class Stray {}, {})];
    const store = typeormStore(await connect(OFFICE), { mappings });

    expect(await problemsOf(createRouter({ resources: OFFICE, store }))).toEqual(
      starting('The mapping of Team has "table"', 'Stray is mapped'),
    );
  });

  it('refuses a class that is not an entity', async () => {
    class Stray {
      @IdAttribute() id!: number;
    }

    const store = typeormStore(await connect([]));

    expect(await problemsOf(createRouter({ resources: [Stray], store }))).toEqual(
      starting('Stray is not an entity'),
    );
  });

  it('names every entity that it cannot serve', async () => {
    @Entity()
    class Seat {
      @IdAttribute() @PrimaryColumn() row!: number;
      @PrimaryColumn() place!: number;
    }

    @Entity()
    class Page {
      @orm.PrimaryGeneratedColumn() key!: number;
      @IdAttribute() @Column() slug!: string;
    }

    @Entity()
    class Cover extends Numbered {}

    @Entity()
    class Jacket extends Cover {}

    @Entity()
    @orm.Tree('materialized-path')
    class Folder extends Numbered {
      @orm.TreeParent() parent!: Folder | null;
    }

    expect(await problemsOf(start([Seat, Page, Cover, Jacket, Folder]))).toEqual(
      starting(
        'Seat has a composite primary key',
        'Page.slug is not the primary column',
        'Jacket extends the resource Cover but has a table of its own',
        'Folder is a materialized-path tree',
      ),
    );
  });

  it('names every attribute that it cannot keep', async () => {
    @Entity()
    class Form extends Numbered {
      @Attribute() unsaved!: string;
      @Attribute({ type: 'datetime' }) @Column() title!: string;
      @Attribute({ readOnly: true, sortable: true }) label!: string;
    }

    expect(await problemsOf(start([Form]))).toEqual(
      starting(
        'Form.unsaved has no column',
        'Form.title has the type datetime',
        'Form.label has no column to compare',
      ),
    );
  });

  it('names every relationship that it cannot keep', async () => {
    @Resource('tags')
    @Entity()
    class Tag extends Numbered {
      @Column({ unique: true }) code!: string;
      @ManyToOne(() => Item) item!: Item | null;
    }

    @Resource('items')
    @Entity()
    class Item extends Numbered {
      @ToOne(() => Tag) unmapped!: Tag | null;
      @ToMany() @ManyToOne(() => Tag) single!: Tag | null;
      @ToOne() @ManyToOne(() => Tag) lazy!: Promise<Tag>;
      @ToOne()
      @ManyToOne(() => Tag)
      @JoinColumn({ referencedColumnName: 'code' })
      coded!: Tag | null;
      @ToOne(() => [Tag, Item]) @ManyToOne(() => Tag) either!: Tag | null;
      @ToMany() @OneToMany(() => Tag, (tag) => tag.item) tags!: Tag[];
    }

    expect(await problemsOf(start([Tag, Item]))).toEqual(
      starting(
        'Item.unmapped is not a relation',
        'Item.single is a many-to-one relation. Use @ToOne()',
        'Item.lazy is a lazy relation',
        'Item.coded does not join on one primary column',
        'Item.either can hold Item',
        'Item.tags is kept in Tag.item',
      ),
    );
  });
});
