import {
  Adder,
  Attribute,
  Constructor,
  ForbiddenError,
  IdAttribute,
  Resource,
  Restore,
  Schema,
  ToMany,
  ToOne,
} from '@resourcery/core';

import { make, User } from '../support/blog';
import { faults, mistakes } from '../support/outcomes';

const ada = make(User, { id: 1, name: 'Ada' });
const linkToAda = { type: 'users', id: '1' };

describe('a class with #private fields and a private constructor', () => {
  @Resource('accounts')
  class Account {
    #id: string;
    #currency: string;
    #label = '';
    #holders: User[] = [];

    @ToOne(() => User) opener: User | null = null;

    private constructor(id: string, currency: string) {
      this.#id = id;
      this.#currency = currency.toUpperCase();
    }

    @Constructor() static async open(fields: { id: string; currency: string; opener?: User }) {
      if (fields.currency === 'xxx') throw new ForbiddenError('No such accounts are opened.');

      const account = new Account(fields.id, fields.currency);
      if (fields.opener) account.admit(fields.opener);

      return account;
    }

    @Restore() static restore(values: { id: string; currency: string; label: string }) {
      const account = new Account(values.id, values.currency);
      account.#label = values.label;

      return account;
    }

    @IdAttribute({ client: 'required' }) get id(): string {
      return this.#id;
    }
    @Attribute({ required: true, immutable: true }) get currency(): string {
      return this.#currency;
    }
    @Attribute() get label(): string {
      return this.#label;
    }
    set label(label: string) {
      this.#label = `[${label}]`;
    }

    @Attribute() get summary(): string {
      return `${this.#id} ${this.#currency} ${this.#holders.length}`;
    }

    @ToMany(() => User) get holders(): User[] {
      return [...this.#holders];
    }
    @Adder('holders') admit(user: User) {
      this.#holders.push(user);
    }
  }

  const { serializer, deserializer } = new Schema(Account);

  const open = (currency: string) =>
    deserializer.create(
      {
        type: 'accounts',
        id: 'a1',
        attributes: { currency, label: 'Savings' },
        relationships: { opener: { data: linkToAda } },
      },
      { resolve: () => ada },
    );

  test('@Constructor gets the id, the values and the resolved relatives', async () => {
    const account = await open('eur');

    expect(account.summary).toBe('a1 EUR 1');
    expect(account.holders[0]).toBe(ada);
  });

  test('only the fields that @Constructor did not read are set afterwards', async () => {
    const account = await open('eur');

    expect(account.label).toBe('[Savings]');
    expect(account.opener).toBeNull();
  });

  test('@Constructor can refuse', async () => {
    expect(await faults(open('xxx'))).toEqual(['403 /data']);
  });

  test('@Restore rebuilds it from a document, and no setter works twice', async () => {
    const document = serializer.serialize(await open('eur'), { include: ['holders'] });
    const account = deserializer.read(document);

    expect([account.summary, account.label]).toEqual(['a1 EUR 1', '[Savings]']);
    expect(account.holders[0]).toBeInstanceOf(User);
  });

  test('it can be updated, but not in what only its constructor sets', async () => {
    const account = await open('eur');
    const update = (attributes: object) =>
      deserializer.update(account, { type: 'accounts', id: 'a1', attributes });

    expect((await update({ label: 'Rent', currency: 'EUR' })).label).toBe('[Rent]');
    expect(await faults(update({ currency: 'USD' }))).toEqual(['403 /data/attributes/currency']);
  });
});

describe('a class without factories', () => {
  @Resource('tags')
  class Tag {
    @IdAttribute() id!: number;
    @Attribute() name: string;
    @ToMany(() => User) fans: User[] = [];

    constructor(name: string) {
      this.name = name.toLowerCase();
    }

    @Adder('fans') addFan(fan: User) {
      this.fans.push(fan);
    }
  }

  @Resource('labels')
  class Label extends Tag {}

  test.each([Tag, Label])(
    '%p needs constructor arguments, and is made all the same',
    async (model) => {
      const { type, deserializer } = new Schema(model);
      const resource = {
        type,
        attributes: { name: 'news' },
        relationships: { fans: { data: [linkToAda] } },
      };

      for (const tag of [
        await deserializer.create(resource),
        deserializer.read({ data: { ...resource, id: '1' } }),
      ]) {
        expect(tag).toBeInstanceOf(model);
        expect(tag).toMatchObject({ name: 'news', fans: [linkToAda] });
      }
    },
  );

  test('#private fields are reached through accessors', async () => {
    class Safe {
      #code = '';

      @IdAttribute() id!: number;
      @Attribute() get code(): string {
        return this.#code;
      }
      set code(code: string) {
        this.#code = code;
      }
    }

    const { deserializer } = new Schema(Safe);
    const resource = { type: 'Safe', attributes: { code: '1234' } };

    expect((await deserializer.create(resource)).code).toBe('1234');
    expect(deserializer.read({ data: { ...resource, id: '1' } }).code).toBe('1234');
  });

  test('#private fields and a constructor that needs arguments ask for factories', () => {
    class Vault {
      #code: string;

      constructor(code: string) {
        this.#code = code.trim();
      }

      @IdAttribute() id!: number;
      @Attribute() get code(): string {
        return this.#code;
      }
    }

    expect(
      mistakes(() => new Schema(Vault).deserializer.read({ data: { type: 'Vault', id: '1' } })),
    ).toEqual([
      expect.stringMatching(
        /^Vault\.code reads a #private field.*@Constructor\(\) and @Restore\(\)/,
      ),
    ]);
  });

  test('a constructor that fails for its own reasons is not passed over', async () => {
    class Broken {
      @IdAttribute() id!: number;

      constructor() {
        throw new Error('Out of order');
      }
    }

    await expect(new Schema(Broken).deserializer.create({ type: 'Broken' })).rejects.toThrow(
      'Out of order',
    );
  });

  test('backing keeps a getter stored, and closed to clients', async () => {
    class Visit {
      key = 0;
      count = 0;

      @IdAttribute({ backing: 'key' }) get id(): number {
        return this.key;
      }
      @Attribute({ backing: 'count' }) get views(): number {
        return this.count;
      }
    }

    const schema = new Schema(Visit);
    const resource = { type: 'Visit', attributes: { views: 9 } };

    expect(schema.field('views')).toMatchObject({ computed: false, readOnly: true });
    expect({ ...schema.deserializer.read({ data: { ...resource, id: '3' } }) }).toEqual({
      key: 3,
      count: 9,
    });
    expect(await faults(schema.deserializer.create(resource))).toEqual([
      '403 /data/attributes/views',
    ]);
  });
});
