import {
  Attribute,
  IdAttribute,
  Registry,
  Schema,
  ToMany,
  ToOne,
  defineResource,
  type IdOptions,
} from '@resourcery/core';

import { Comment, Post, User, Website } from '../support/blog';

describe('a schema', () => {
  class Address {}

  class Sample {
    @IdAttribute() id!: number;
    @Attribute() text!: string;
    @Attribute() count!: number;
    @Attribute() flag!: boolean;
    @Attribute() at!: Date;
    @Attribute() big!: bigint;
    @Attribute() address!: Address;
    @Attribute() list!: string[];
    @Attribute() either!: string | number;
    @Attribute() method(): Date {
      return this.at;
    }
  }

  class Options {
    @IdAttribute({ type: 'uuid', client: 'allowed' }) id!: string;

    @Attribute({
      name: 'mail',
      description: 'Where to write',
      required: true,
      unique: true,
      immutable: true,
      filterable: { match: true },
    })
    email!: string;

    @Attribute({ sortable: false, filterable: false, nullable: false, readOnly: true })
    bio!: string;
    @Attribute({ writeOnly: true }) password!: string;
    @Attribute({ hidden: true }) salt!: string;
    @Attribute({ needs: ['posts'] }) get postCount(): number {
      return this.posts.length;
    }

    @ToOne(() => User, { required: true, includable: false, onDelete: 'cascade' }) owner!: User;
    @ToMany(() => Post, { linkage: 'always', replace: false }) posts: Post[] = [];
  }

  test('reads the types that the compiler recorded, and guesses no others', () => {
    const kinds = new Schema(Sample).attributes.map(({ name, type }) => [name, type.kind]);

    expect(Object.fromEntries(kinds)).toEqual({
      text: 'string',
      count: 'number',
      flag: 'boolean',
      at: 'datetime',
      big: 'bigint',
      address: 'object',
      list: 'unknown',
      either: 'unknown',
      method: 'datetime',
    });
  });

  test('gives each option its default', () => {
    expect(new Schema(Sample).field('text')).toMatchObject({
      required: false,
      nullable: true,
      unique: false,
      readOnly: false,
      writeOnly: false,
      immutable: false,
      hidden: false,
      sortable: true,
      filterable: true,
      matchable: false,
    });

    expect(new Schema(Post).field('comments')).toMatchObject({
      kind: 'to-many',
      includable: true,
      replace: true,
      linkage: undefined,
      onDelete: undefined,
    });
  });

  test('shows the options that were given', () => {
    const schema = new Schema(Options);

    expect(schema.id).toMatchObject({ client: 'allowed', generate: 'uuid' });
    expect(schema.fields).toMatchObject([
      {
        property: 'email',
        name: 'mail',
        description: 'Where to write',
        required: true,
        nullable: false,
        unique: true,
        immutable: true,
        matchable: true,
      },
      { sortable: false, filterable: false, nullable: false, readOnly: true },
      { writeOnly: true, sortable: false, filterable: false },
      { hidden: true, sortable: false, filterable: false },
      { computed: true, needs: ['posts'], sortable: false, filterable: false },
      { kind: 'to-one', required: true, includable: false, onDelete: 'cascade' },
      { kind: 'to-many', linkage: 'always', replace: false },
    ]);
  });

  const own = () => 'x';

  test.each<[IdOptions, string, unknown]>([
    [{ type: 'integer' }, 'integer', 'increment'],
    [{ type: 'bigint' }, 'bigint', 'increment'],
    [{ type: 'string' }, 'string', 'uuid'],
    [{ generate: 'increment' }, 'integer', 'increment'],
    [{ generate: 'uuid' }, 'uuid', 'uuid'],
    [{ type: 'string', generate: own }, 'string', own],
  ])('settles the id %j', (id, kind, generate) => {
    class Thing {}
    defineResource(Thing, { id });

    expect(new Schema(Thing).id).toMatchObject({ type: { kind }, generate });
  });
});

describe('a registry', () => {
  const registry = new Registry([Post, User, Comment, Website]);

  test('finds a schema by type name, class or instance', () => {
    expect(registry.get('posts').model).toBe(Post);
    expect(registry.get(Post)).toBe(registry.get('posts'));
    expect(registry.get(new Post())).toBe(registry.get('posts'));
  });

  test('knows only the classes that it was given', () => {
    const websites = new Registry([Website]);

    expect(['posts', 'constructor', Post, new Post()].map((key) => websites.find(key))).toEqual([
      undefined,
      undefined,
      undefined,
      undefined,
    ]);
    expect(() => websites.get(Post)).toThrow('Post is not among the resources');
  });

  test('pairs inverses, whichever side declared them', () => {
    const [author, editor] = registry.get(Post).relationships;

    expect(author?.targets.map(({ type }) => type)).toEqual(['users']);
    expect(author?.inverseOn(registry.get(User))?.property).toBe('posts');
    expect(editor?.inverseOn(registry.get(User))).toBeUndefined();
  });
});
