import { Attribute, Constructor, IdAttribute, Resource, Restore } from '@resourcery/core';

import { assertSame, type Api } from '../api';
import type { Feature } from '../feature';

@Resource('purses')
class Purse {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'string', required: true, immutable: true }) currency: string;
  @Attribute({ type: 'integer' }) cents = 0;

  constructor(currency: string) {
    this.currency = currency.toUpperCase();
  }

  @Constructor() static open({ currency }: { currency: string }): Purse {
    return new Purse(currency);
  }
}

@Resource('vaults')
class Vault {
  readonly #currency: string;
  #cents = 0;

  @IdAttribute({ type: 'integer' }) id!: number;

  constructor(currency: string) {
    this.#currency = currency.toUpperCase();
  }

  @Constructor() static open({ currency }: { currency: string }): Vault {
    return new Vault(currency);
  }

  @Restore() static restore(stored: { id: number; currency: string; cents: number }): Vault {
    return Object.assign(new Vault(stored.currency), { id: stored.id, cents: stored.cents });
  }

  @Attribute({ type: 'string', required: true, immutable: true }) get currency(): string {
    return this.#currency;
  }

  @Attribute({ type: 'integer' }) get cents(): number {
    return this.#cents;
  }

  set cents(cents: number) {
    this.#cents = cents;
  }
}

async function createAndChange(api: Api, type: string): Promise<void> {
  await api.create(type, { attributes: { currency: 'eur', cents: 5 } });
  await api.update(type, '1', { attributes: { cents: 7 } });

  assertSame((await api.read(`/${type}/1`)).attributes, { currency: 'EUR', cents: 7 }, 'Reading');

  await api.expectIds({ [`/${type}?filter[currency]=EUR&filter[cents]=7`]: [1] });
}

export const CONSTRUCTORS: Feature = {
  name: 'constructor arguments',
  classes: [Purse],
  cases: {
    'a class that cannot do without them is stored': (api) => createAndChange(api, 'purses'),
  },
};

export const PRIVATE_FIELDS: Feature = {
  name: 'private fields',
  classes: [Vault],
  cases: { 'state behind # is stored and restored': (api) => createAndChange(api, 'vaults') },
};
