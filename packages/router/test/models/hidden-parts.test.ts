import { inspect } from 'node:util';

import { Attribute, IdAttribute, Resource, ValidationError } from '@resourcery/core';
import { Controller } from '@resourcery/router';
import { Exclude, Expose, Transform, TransformationType, Type } from 'class-transformer';

import {
  describeEachDatabase,
  describeEachStore,
  runSql,
} from '../../../testing/test/support/databases';
import { faultsOf, idsOf, serve } from '../support/serve';

const OUT = { toPlainOnly: true };
const IN = { toClassOnly: true };
const mask = ({ value }) => value && `****${value.slice(-4)}`;

class Card {
  label;
  @Transform(mask, OUT) number;
  @Exclude(OUT) cvv;
}

class Described {
  @Expose(OUT) get description() {
    return 'A key';
  }
}

class Key extends Described {
  name;
  @Exclude(OUT) secret;
}

class Lock {
  label;
  @Exclude() digits = '';
  @Exclude() hash;

  @Expose() @Transform(mask, OUT) get code() {
    return this.digits;
  }

  set code(text) {
    this.digits = text.trim();
  }

  set password(text) {
    this.hash = `hash(${text})`;
  }
}

class Iban {
  #text;

  constructor(text) {
    if (text.includes('*')) throw new ValidationError('That is no IBAN.');
    this.#text = text;
  }

  reveal() {
    return this.#text;
  }
}

class Login {
  kind;
  @Exclude(OUT) secret;
}

class Link {
  kind;
}

@Exclude()
class Badge {
  @Expose() title;
  issuer;
}

class Wallet {
  #phrase;

  name;
  @Type(() => Card) main;
  @Type(() => Card) list;
  @Type(() => Card) byName: Map<string, Card>;
  @Type(() => Card) spare: Set<Card>;
  @Type(() => Number) sizes: Map<string, number>;
  @Type(() => Badge) badge;
  @Expose({ name: 'tax_id' }) @Transform(mask, OUT) taxId;
  @Expose({ groups: ['staff'] }) rating;
  @Exclude() token;
  @Exclude() checkedAt;
  @Exclude() formatter = new Intl.NumberFormat('en');
  @Exclude(IN) balance;
  @Exclude(OUT) @Transform(({ value }) => `hash(${value})`, IN) password;

  @Transform(({ value }) => new Date(value * 1000), IN)
  @Transform(({ value }) => value && value.getTime() / 1000, OUT)
  since;

  @Transform(({ value }) => new Iban(value), IN)
  @Transform(({ value }) => mask({ value: value?.reveal() }), OUT)
  iban;

  @Transform(({ value, type }) =>
    type === TransformationType.CLASS_TO_PLAIN ? value && '?' : value,
  )
  hint;

  @Type(() => Link, {
    discriminator: {
      property: 'kind',
      subTypes: [
        { name: 'login', value: Login },
        { name: 'link', value: Link },
      ],
    },
  })
  access;

  get phrase() {
    return this.#phrase;
  }

  set phrase(text) {
    this.#phrase = text;
  }

  @Expose() get count() {
    return this.list?.length;
  }
}

// Without emitDecoratorMetadata, class-transformer cannot see that these are collections.
for (const [property, collection, item] of [
  ['byName', Map, Card],
  ['spare', Set, Card],
  ['sizes', Map, Number],
] as const) {
  Reflect.defineMetadata('design:type', collection, Wallet.prototype, property);
  Type(() => item)(Wallet.prototype, property);
}

@Resource('users')
class User {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) name;
  @Attribute({ type: () => Card }) card;
  @Attribute({ type: [() => Card] }) cards;
  @Attribute({ type: () => Wallet }) wallet;

  @Attribute({ type: 'string', transform: true })
  @Transform(({ value }) => value.replaceAll(' ', ''), IN)
  @Transform(mask, OUT)
  phone;

  @Attribute({ type: 'integer', transform: true })
  @Transform(({ value }) => new Date(value * 1000), IN)
  @Transform(({ value }) => value.getTime() / 1000, OUT)
  joinedAt;

  @Attribute({ type: 'string', transform: true })
  @Transform(({ value }) => value.replace(/^ref:.*/, 'ref:…'), OUT)
  reference;

  @Attribute({ type: () => Key }) key;
  @Attribute({ type: () => Lock }) lock;
  @Attribute({ type: 'json', transform: true }) @Type(() => Card) typed;
  @Attribute({ type: [() => Card], transform: true }) @Type(() => Card) twice;
  @Attribute({ type: ['string'], transform: true })
  @Transform(({ value }) => value.map(() => '*'), OUT)
  codes;
  @Attribute({ type: 'integer', transform: true }) @Transform(() => null, OUT) salary;
}

const card = (label, digit) => ({
  label,
  number: `${digit}`.repeat(16),
  cvv: `${digit}`.repeat(3),
});
const shown = (label, digit) => ({ label, number: `****${`${digit}`.repeat(4)}` });
const user = (attributes, id?) => ({ data: { type: 'users', id, attributes } });

async function start(store, attributes, onCreate = (_user) => {}) {
  let loaded;

  @Controller(User, { operations: ['list', 'read', 'create', 'update'], upsert: true })
  class Users {
    afterCreate({ resource }, { transaction }) {
      onCreate(resource);

      return transaction.save(resource);
    }

    afterRead({ resource }) {
      loaded = resource;
    }
  }

  const { client } = await serve({ resources: [User], controllers: [Users], store });
  const created = await client.post('/users', user(attributes));
  const fetched = async () => (await client.get('/users/1')).body.data.attributes;

  expect(faultsOf(created)).toEqual([201]);

  return {
    client,
    created,
    fetched,
    stored: async () => (await fetched(), loaded),

    async patch(changes) {
      const response = await client.patch('/users/1', user(changes, '1'));

      expect(faultsOf(response)).toEqual([200]);

      return response;
    },
  };
}

describeEachStore('the hidden and masked parts of a value', ({ createStore }) => {
  const wallet = {
    name: 'Daily',
    main: card('a', 1),
    list: [card('b', 2)],
    byName: { size: card('c', 3) },
    spare: [card('d', 4)],
    tax_id: '123456789',
    password: 'hunter2',
    since: 86400,
    iban: 'DE89370400440532013000',
    hint: 'first pet',
    phrase: 'open sesame',
    badge: { title: 'Gold' },
    access: { kind: 'login', secret: 'swordfish' },
  };

  function fillIn({ wallet: held }) {
    Object.assign(held, { token: 'tok', rating: 5, balance: 10, checkedAt: new Date(7) });
    held.badge.issuer = 'Bank';
  }

  function expectWhole(held) {
    expect(held).toMatchObject({
      main: card('a', 1),
      list: [card('b', 2)],
      taxId: '123456789',
      password: 'hash(hunter2)',
      since: new Date(86_400_000),
      hint: 'first pet',
      phrase: 'open sesame',
      badge: { title: 'Gold', issuer: 'Bank' },
      access: { secret: 'swordfish' },
      token: 'tok',
      rating: 5,
      balance: 10,
      checkedAt: new Date(7),
    });

    expect(held.byName.get('size')).toEqual(card('c', 3));
    expect([...held.spare]).toEqual([card('d', 4)]);
    expect(held.iban.reveal()).toBe(wallet.iban);
    expect(held.formatter.format(1000)).toBe('1,000');
  }

  it('are stored at every depth, and left out of responses', async () => {
    const { created, fetched, stored } = await start(await createStore(), { wallet }, fillIn);

    expectWhole((await stored()).wallet);

    expect(await fetched()).toEqual(created.body.data.attributes);
    expect((await fetched()).wallet).toEqual({
      name: 'Daily',
      main: shown('a', 1),
      list: [shown('b', 2)],
      byName: { size: shown('c', 3) },
      spare: [shown('d', 4)],
      tax_id: '****6789',
      since: 86400,
      iban: '****3000',
      hint: '?',
      badge: { title: 'Gold' },
      access: { kind: 'login' },
      balance: 10,
      count: 1,
    });
  });

  it('outlast a client that sends back what it fetched, by every route', async () => {
    const { client, fetched, stored, patch } = await start(
      await createStore(),
      { wallet, phone: '555 0123' },
      fillIn,
    );

    const renamed = async (name) => {
      const attributes = await fetched();

      return user({ ...attributes, wallet: { ...attributes.wallet, name } }, '1');
    };

    await patch(await fetched());
    await patch((await renamed('Patched')).data.attributes);
    expect((await client.put('/users/1', await renamed('Put'))).status).toBe(200);
    expect((await client.operations([{ op: 'update', ...(await renamed('Last')) }])).status).toBe(
      200,
    );

    expectWhole((await stored()).wallet);
    expect(await stored()).toMatchObject({ phone: '5550123', wallet: { name: 'Last' } });
  });

  it("are kept under the attribute's own decorators, and beside an inherited getter", async () => {
    const sent = {
      key: { name: 'a', secret: 's' },
      typed: card('a', 1),
      twice: [card('b', 2)],
      codes: ['x', 'y'],
      salary: 5000,
    };

    const { fetched, stored, patch } = await start(await createStore(), sent);
    const attributes = await fetched();

    expect(attributes).toMatchObject({ codes: ['*', '*'], salary: null });
    expect([attributes.typed, ...attributes.twice]).toEqual([shown('a', 1), shown('b', 2)]);
    expect(attributes.key).toEqual({ name: 'a', description: 'A key' });

    await patch({
      ...attributes,
      key: { ...attributes.key, name: 'b' },
      typed: shown('c', 1),
      twice: [shown('d', 2)],
      codes: ['*', 'z'],
    });

    expect(await stored()).toMatchObject({
      key: { name: 'b', secret: 's' },
      typed: card('c', 1),
      twice: [card('d', 2)],
      codes: ['x', 'z'],
      salary: 5000,
    });
  });

  it('are changed by the setters that write them, and otherwise kept', async () => {
    const lock = { label: 'a', code: '123456', password: 'old' };
    const { stored, patch } = await start(await createStore(), { lock });

    await patch({ lock: { label: 'b', code: '****3456' } });
    expect({ ...(await stored()).lock }).toEqual({
      label: 'b',
      digits: '123456',
      hash: 'hash(old)',
    });

    await patch({ lock: { label: 'b', code: '', password: 'new' } });
    expect({ ...(await stored()).lock }).toEqual({ label: 'b', digits: '', hash: 'hash(new)' });
  });

  it('are replaced or cleared when they are sent, unless input may not set them', async () => {
    const { client, fetched, stored, patch } = await start(await createStore(), { wallet }, fillIn);
    const changes = { password: 'new', tax_id: '987654321', token: 'mine', balance: 99 };
    const main = { ...shown('a', 1), cvv: null };

    await patch({ wallet: { ...(await fetched()).wallet, ...changes, main } });

    expect((await stored()).wallet).toMatchObject({
      password: 'hash(new)',
      taxId: '987654321',
      token: 'tok',
      balance: 10,
      main: { ...card('a', 1), cvv: null },
    });

    const forged = { wallet: { $members: { token: { value: 'mine' } } } };

    expect(faultsOf(await client.patch('/users/1', user(forged, '1')))).toEqual([
      422,
      '/data/attributes/wallet/$members',
    ]);
  });

  it('follow their item when a list is reordered, edited, shortened and extended', async () => {
    const cards = [card('a', 1), card('b', 2), card('c', 3), card('d', 4)];
    const { stored, patch } = await start(await createStore(), { cards });

    await patch({ cards: [shown('renamed', 3), { label: 'new' }, shown('b', 2)] });

    expect((await stored()).cards).toEqual([card('renamed', 3), { label: 'new' }, card('b', 2)]);
  });

  it('do not pass to another class, which would show them', async () => {
    const { fetched, patch } = await start(await createStore(), { wallet });

    await patch({ wallet: { ...(await fetched()).wallet, access: { kind: 'link' } } });

    expect((await fetched()).wallet.access).toEqual({ kind: 'link' });
  });

  it('stay hidden in a literal', async () => {
    const { created, fetched, stored } = await start(await createStore(), { wallet: {} }, (one) => {
      one.card = card('a', 1);
    });

    for (const attributes of [created.body.data.attributes, await fetched()]) {
      expect(attributes.card).toEqual(shown('a', 1));
    }

    expect((await stored()).card).toEqual(card('a', 1));
  });

  it('keep their built-in classes with no @Type', async () => {
    const values = {
      set: new Set([1, new Date(5)]),
      map: new Map([[1, { at: new Date(6), big: 2n ** 70n }]]),
      buffer: Buffer.from('salt'),
      date: new Date(7),
      literal: { log: [new Date(8)] },
    };

    for (const value of Object.values(values)) {
      const { fetched, stored, patch } = await start(
        await createStore(),
        { wallet: { main: card('a', 1) } },
        (one) => {
          one.wallet.main.cvv = one.wallet.token = value;
        },
      );

      await patch({ wallet: { main: shown('b', 1) } });

      const held = (await stored()).wallet;

      expect([held.main.cvv, held.token].map((one) => inspect(one, { depth: 9 }))).toEqual(
        Array(2).fill(inspect(value, { depth: 9 })),
      );
      expect((await fetched()).wallet).toEqual({ main: shown('b', 1) });
    }
  });

  it('are refused in an instance that would load as another class', async () => {
    let refusal;

    @Controller(User, { operations: ['list', 'create'] })
    class Users {
      async afterCreate({ resource }, { transaction }) {
        resource.wallet.untyped = Object.assign(new Card(), card('b', 2));

        try {
          await transaction.save(resource);
        } catch (error) {
          refusal = error;
          throw new ValidationError('Not saved.');
        }
      }
    }

    const { client } = await serve({
      resources: [User],
      controllers: [Users],
      store: await createStore(),
    });

    expect((await client.post('/users', user({ wallet: {} }))).status).toBe(422);
    expect(refusal.message).toMatch(/Wallet\.untyped holds .* with @Type/);
    expect(idsOf(await client.get('/users'))).toEqual([]);
  });

  it('cannot be found by a filter or a sort, while a converted value still can', async () => {
    const { client } = await start(await createStore(), { phone: '5550123', joinedAt: 60 });

    for (const query of [
      'filter[phone][startswith]=555',
      'sort=phone',
      'sort=reference',
      'filter[card.cvv]=1',
    ]) {
      expect([query, (await client.get(`/users?${query}`)).status]).toEqual([query, 400]);
    }

    expect(idsOf(await client.get('/users?filter[joinedAt]=60&sort=joinedAt'))).toEqual(['1']);
  });

  it("are in no cursor, even under the controller's own order", async () => {
    @Controller(User, { defaultSort: 'phone' })
    class Users {}

    const store = await createStore();
    const { client } = await serve({ resources: [User], controllers: [Users], store });

    expect(faultsOf(await client.get('/users'))).toEqual([200]);
    expect(faultsOf(await client.get('/users?page[after]='))).toEqual([400, 'sort']);
    expect(faultsOf(await client.get('/users?page[after]=&sort=name'))).toEqual([200]);
  });

  it('leave no trace in the ETag, which holds from a write to the next', async () => {
    const extra = { longest: 1, b: 2 };
    const { client, created, patch } = await start(await createStore(), {
      card: { ...card('a', 1), ...extra },
    });

    const tag = created.headers.etag;

    expect((await client.get('/users/1')).headers.etag.split('.')[1]).toBe(tag.split('.')[1]);

    await patch({ card: { ...shown('a', 1), ...extra, cvv: '999' } });

    const response = await client.patch('/users/1', user({ name: 'A' }, '1'), { 'if-match': tag });

    expect(response.status).toBe(200);
  });

  it('keep every key of a Map, whatever it is called', async () => {
    const sizes = { depth: 4, size: 9, keys: 88, get: 1, set: 2, entries: 3, has: 5, delete: 6 };
    const { client, fetched, stored } = await start(await createStore(), { wallet: { sizes } });

    expect((await fetched()).wallet.sizes).toEqual(sizes);
    expect(Object.fromEntries((await stored()).wallet.sizes)).toEqual(sizes);

    for (const [key, value] of Object.entries({ toString: 1, constructor: 1, size: 'big' })) {
      const response = await client.post('/users', user({ wallet: { sizes: { [key]: value } } }));

      expect(faultsOf(response)).toEqual([422, `/data/attributes/wallet/sizes/${key}`]);
    }
  });
});

describeEachDatabase('a column with a value object', ({ createUrl, createStore }) => {
  it('holds the plain members, and opens what 0.1 stored', async () => {
    const url = await createUrl();
    const attributes = { card: card('a', 1), phone: '555 0123', joinedAt: 60 };
    const { fetched } = await start(await createStore({ url }), attributes);
    const [row] = await runSql(url, 'select card, phone, joined_at from users');

    expect(typeof row.card === 'string' ? JSON.parse(row.card) : row.card).toEqual(card('a', 1));
    expect([row.phone, Number(row.joined_at)]).toEqual(['5550123', 60]);

    const old = { tax_id: '****6789', since: 86400, list: [shown('b', 2)], count: 1 };

    await runSql(url, `update users set wallet = '${JSON.stringify(old)}'`);

    expect((await fetched()).wallet).toEqual(old);
  });
});
