import {
  Adder,
  Attribute,
  ConflictError,
  Constructor,
  Extender,
  IdAttribute,
  Remover,
  Resource,
  Restore,
  Setter,
  ToMany,
  ToOne,
  Validate,
  ValidationError,
} from '@resourcery/core';
import { IsEmail, IsOptional } from 'class-validator';

/** The methods that have run, in order. */
export const calls = [];

@Resource('shoppers')
export class Shopper {
  #nickname = null;
  hash = null;

  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'string' }) @IsOptional() @IsEmail() email = null;
  @Attribute({ type: 'integer', readOnly: true }) basketsOpened = 0;
  @Attribute({ type: ['string'], readOnly: true }) formerNames = [];
  @ToMany(() => Basket, { inverse: 'owner' }) baskets = [];

  @Attribute({ type: 'string' }) nickname() {
    return this.#nickname;
  }

  @Setter('nickname') rename(name) {
    if (this.#nickname !== null) this.formerNames.push(this.#nickname);

    this.#nickname = name?.trim() ?? null;
  }

  @Attribute({ type: 'string', backing: 'hash' })
  get password() {
    return this.hash;
  }

  set password(text) {
    this.hash = `hash(${text})`;
  }
}

@Resource('baskets')
export class Basket {
  readonly #currency;
  readonly #items = [];

  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'integer', readOnly: true }) total = 0;
  @Attribute({ type: 'integer' }) budget = 1000;
  @ToOne(() => Shopper, { inverse: 'baskets' }) owner = null;

  constructor(currency) {
    this.#currency = currency.toUpperCase();
  }

  @Constructor() static open({ currency, owner = null }) {
    calls.push('open');
    if (currency === 'xxx') throw new ValidationError('No such currency.');
    if (owner) owner.basketsOpened++;

    return Object.assign(new Basket(currency), { owner });
  }

  @Restore() static restore({ currency, ...rest }) {
    return Object.assign(new Basket(currency), rest);
  }

  @Attribute({ type: 'string', required: true, immutable: true }) get currency() {
    return this.#currency;
  }

  @ToMany(() => Item, { inverse: 'basket' }) get items() {
    return this.#items;
  }

  @Adder('items') put(item) {
    calls.push('put');

    if (item.price === 0) return;

    this.#items.push(item);
    this.total += item.price;
  }

  @Extender('items') async putAll(items) {
    calls.push('putAll');

    for (const item of await Promise.resolve(items)) {
      this.#items.push(item);
      this.total += item.price;
    }
  }

  @Remover('items') takeOut(item) {
    calls.push('takeOut');
    if (item.isOpened) throw new ConflictError({ code: 'opened' });

    this.#items.splice(this.#items.indexOf(item), 1);
    this.total -= item.price;
  }

  @Validate() isWithinBudget() {
    return this.total <= this.budget || 'The basket is over budget.';
  }
}

@Resource('items')
export class Item {
  @IdAttribute({ type: 'integer' }) id;
  @Attribute({ type: 'integer' }) price = 1;
  @Attribute({ type: 'boolean' }) isOpened = false;
  @ToOne(() => Basket, { inverse: 'items' }) basket = null;
}
