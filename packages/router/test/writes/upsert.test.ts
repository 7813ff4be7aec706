import {
  Attribute,
  Constructor,
  IdAttribute,
  Resource,
  Restore,
  ToMany,
  ToOne,
} from '@resourcery/core';
import { Controller } from '@resourcery/router';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf, many, one } from '../support/serve';
import { atOnce, codesOf, resource, serveWrites, tally } from './support/requests';

@Resource('products')
class Product {
  @IdAttribute({ type: 'string' }) id;
  @Attribute({ type: 'string', required: true }) name;
  @Attribute({ type: 'integer' }) stock = 5;
  @Attribute({ type: 'string', unique: true }) barcode;
  @Attribute({ type: 'string', immutable: true }) unit = 'piece';
  @ToOne(() => Shelf) shelf = null;
  @ToMany(() => Shelf) spares = [];
  @ToMany(() => Shelf, { replace: false }) history = [];
}

@Resource('shelves')
class Shelf {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'integer', readOnly: true }) cratesMade = 0;
}

@Resource('crates')
class Crate {
  #capacity;

  @IdAttribute({ type: 'integer' }) id;
  @ToOne(() => Shelf) shelf = null;

  constructor({ capacity }) {
    this.#capacity = capacity;
  }

  @Constructor() static make({ capacity = 12, shelf }) {
    shelf.cratesMade++;

    return Object.assign(new Crate({ capacity }), { shelf });
  }

  @Restore() static restore({ id, capacity }) {
    return Object.assign(new Crate({ capacity }), { id });
  }

  @Attribute({ type: 'integer' })
  get capacity() {
    return this.#capacity;
  }

  set capacity(capacity) {
    this.#capacity = capacity;
  }
}

@Controller(Product, { upsert: true })
class Products {}

@Controller(Crate, { upsert: true })
class Crates {}

describeEachStore('a client that sends PUT', (backend) => {
  let api;
  let shelf;

  beforeAll(async () => {
    api = await serveWrites({
      resources: [Product, Shelf, Crate],
      controllers: [Products, Crates],
      store: await backend.createStore(),
    });
  });

  beforeEach(async () => {
    shelf = await api.create('shelves');
  });

  it('creates, and gets the same resource from sending it again', async () => {
    const created = await api.put('products', 'a/1', { name: 'Nail' });
    const replaced = await api.put('products', 'a/1', { name: 'Nail' });

    expect([created.status, created.headers.location]).toEqual([201, '/products/a%2F1']);
    expect([replaced.status, replaced.text]).toEqual([200, created.text]);
  });

  it('resets the writable fields that it leaves out, and no others', async () => {
    await api.put('products', 'rope', {
      name: 'Rope',
      stock: 40,
      barcode: '123',
      unit: 'metre',
      shelf: one('shelves', shelf),
      spares: many('shelves', shelf),
      history: many('shelves', shelf),
    });
    await api.put('products', 'rope', { name: 'Cord' });

    expect(await api.attributesOf('products', 'rope')).toEqual({
      name: 'Cord',
      stock: 5,
      barcode: null,
      unit: 'metre',
    });
    expect(await api.linked('products', 'rope', 'shelf')).toBeNull();
    expect(await api.linked('products', 'rope', 'spares')).toEqual([]);
    expect(await api.linked('products', 'rope', 'history')).toEqual([shelf]);
  });

  it("gets the defaults of a @Constructor, without that method's effects on relatives", async () => {
    await api.put('crates', 1, { capacity: 30, shelf: one('shelves', shelf) });

    expect((await api.put('crates', 1, { shelf: one('shelves', shelf) })).status).toBe(200);
    expect(await api.attributesOf('crates', 1)).toEqual({ capacity: 12 });
    expect(await api.attributesOf('shelves', shelf)).toEqual({ cratesMade: 1 });
  });

  it('must send the required fields, whether the resource exists or not', async () => {
    await api.put('products', 'saw', { name: 'Saw' });

    for (const id of ['saw', 'new']) {
      expect(faultsOf(await api.put('products', id, {}))).toEqual([422, '/data/attributes/name']);
    }
  });

  it('may leave the id to the URL, but not contradict it', async () => {
    const put = (data) => api.client.put('/products/axe', { data });

    expect(codesOf(await put(resource('products', { id: 'x' })))).toEqual([409, 'id-mismatch']);
    expect(codesOf(await put(resource('shelves')))).toEqual([409, 'type-mismatch']);
    expect((await put(resource('products', { name: 'Axe' }))).body.data.id).toBe('axe');
  });

  it('only creates with If-None-Match: *, and only replaces with If-Match: *', async () => {
    const put = async (header) =>
      (await api.put('products', 'pin', { name: 'Pin' }, { [header]: '*' })).status;

    expect(await put('if-match')).toBe(412);
    expect(await put('if-none-match')).toBe(201);
    expect(await put('if-none-match')).toBe(412);
    expect(await put('if-match')).toBe(200);
  });

  it("is told of another resource's unique value", async () => {
    await api.put('products', 'one', { name: 'One', barcode: '1' });

    expect(faultsOf(await api.put('products', 'two', { name: 'Two', barcode: '1' }))).toEqual([
      409,
      '/data/attributes/barcode',
    ]);
  });

  it('gets 404 for a malformed id, and 405 without the option', async () => {
    expect((await api.put('crates', 'x', {})).status).toBe(404);
    expect((await api.put('shelves', shelf, {})).status).toBe(405);
  });

  it('is the one of twenty that creates, while the rest replace', async () => {
    await api.warmUp('products');

    const responses = await atOnce(20, (n) =>
      api.put('products', 'race', { name: `Name ${n}`, stock: n, barcode: 'race' }),
    );
    const { name, stock } = await api.attributesOf('products', 'race');

    expect(tally(responses)).toEqual({ 200: 19, 201: 1 });
    expect(name).toBe(`Name ${stock}`);
  });

  it('is the one of twenty create-only requests that succeeds', async () => {
    const responses = await atOnce(20, () =>
      api.put('products', 'once', { name: 'Once' }, { 'if-none-match': '*' }),
    );

    expect(tally(responses)).toEqual({ 201: 1, 412: 19 });
  });
});
