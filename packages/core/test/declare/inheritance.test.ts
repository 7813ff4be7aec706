import {
  Attribute,
  IdAttribute,
  Registry,
  Resource,
  Schema,
  Setter,
  ToMany,
  ToOne,
} from '@resourcery/core';

import { make, Website } from '../support/blog';
import { faults, keys } from '../support/outcomes';
import { serialize } from '../support/serialize';

@Resource('animals')
class Animal {
  @IdAttribute() id!: number;
  @Attribute() name!: string;
  @Setter('name') rename(name: string) {
    this.name = name;
  }
}

const describeAnimal = () =>
  new Schema(Animal).attributes.map(({ name, required }) => ({ name, required }));
const beforeSubclasses = describeAnimal();

@Resource('dogs')
class Dog extends Animal {
  @Attribute({ name: 'callName', required: true }) override name: string = '';
  @Attribute() tricks!: number;
  @ToOne(() => Website) fanPage: Website | null = null;

  override rename(name: string) {
    this.name = `${name}!`;
  }
}

@Resource('cats')
class Cat extends Animal {
  @Attribute() lives!: number;
}

@Resource('owners')
class Owner {
  @IdAttribute() id!: number;
  @ToMany(() => Animal) pets: Animal[] = [];
  @ToOne(() => [Cat, Website]) pride: Cat | Website | null = null;
}

const rex = make(Dog, {
  id: 1,
  name: 'Rex',
  tricks: 3,
  fanPage: make(Website, { id: 1, url: 'x' }),
});
const tom = make(Cat, { id: 2, name: 'Tom', lives: 9 });
const registry = new Registry([Animal, Dog, Cat, Owner, Website]);

describe('inheritance', () => {
  test('a subclass adds and overrides members, and leaves its parent and siblings alone', () => {
    expect(new Schema(Dog).fields.map(({ name }) => name)).toEqual([
      'callName',
      'tricks',
      'fanPage',
    ]);
    expect(new Schema(Cat).fields.map(({ name }) => name)).toEqual(['name', 'lives']);
    expect(describeAnimal()).toEqual([{ name: 'name', required: false }]);
    expect(describeAnimal()).toEqual(beforeSubclasses);
  });

  test("a subclass's override of a setter is the one that runs", async () => {
    const dog = await registry
      .get(Animal)
      .deserializer.create({ type: 'dogs', attributes: { callName: 'Rex' } });

    expect(dog).toBeInstanceOf(Dog);
    expect(dog.name).toBe('Rex!');
  });

  test('an abstract base lends its members without being listed', () => {
    abstract class Entity {
      @IdAttribute() id!: number;
      @Attribute() version!: number;
    }

    class Page extends Entity {}

    const page = new Registry([Page]).get(Page);

    expect([page.type, page.id.property, page.attributes[0]?.name]).toEqual([
      'Page',
      'id',
      'version',
    ]);
    expect(page.root).toBe(page);
  });

  test('an undecorated subclass, such as a mock, passes for its parent', () => {
    class FakeCat extends Cat {}

    expect(serialize(new Schema(Animal), make(FakeCat, { id: 5 })).data.type).toBe('cats');
    expect(registry.get(new FakeCat())).toBe(registry.get('cats'));
  });
});

describe.each([
  ['a lone schema', <T extends object>(model: new () => T) => new Schema(model)],
  ['a registry', <T extends object>(model: new () => T) => registry.get(model)],
])('polymorphism in %s', (_, schemaOf) => {
  test('each member of a list has its concrete type and fields', () => {
    expect(serialize(schemaOf(Animal), [rex, tom]).data).toMatchObject([
      { type: 'dogs', attributes: { callName: 'Rex', tricks: 3 } },
      { type: 'cats', attributes: { name: 'Tom', lives: 9 } },
    ]);
  });

  test("a relative's type comes from its instance, and survives reading", () => {
    const owner = make(Owner, { id: 1, pets: [rex, tom], pride: rex.fanPage });
    const document = serialize(schemaOf(Owner), owner, { include: ['pets', 'pride'] });

    expect(keys(document.included)).toEqual(['cats/2', 'dogs/1', 'websites/1']);
    expect(schemaOf(Owner).deserializer.read(document)).toStrictEqual(owner);
  });

  test('a relationship that only one subclass has can be included', () => {
    const document = serialize(schemaOf(Animal), [tom, rex], { include: ['fanPage' as never] });

    expect(keys(document.included)).toEqual(['websites/1']);
  });

  test('input may link any of the targets, and nothing else', async () => {
    const create = (type: string) =>
      schemaOf(Owner).deserializer.create({
        type: 'owners',
        relationships: { pride: { data: { type, id: '1' } } },
      });

    expect((await create('cats')).pride).toEqual({ type: 'cats', id: '1' });
    expect((await create('websites')).pride).toEqual({ type: 'websites', id: '1' });
    expect(await faults(create('dogs'))).toEqual(['409 /data/relationships/pride/data/type']);
  });
});
