import assert from 'node:assert/strict';

import {
  Adder,
  Attribute,
  ConflictError,
  IdAttribute,
  Resource,
  ToMany,
  ToOne,
} from '@resourcery/core';

import { assertSame } from '../api';
import { addition, many, one } from '../documents';
import type { Feature } from '../feature';

@Resource('fruits')
class Fruit {
  @IdAttribute({ type: 'integer' }) id!: number;
  @Attribute({ type: 'integer', required: true }) grams!: number;
  @ToOne(() => Basket, { inverse: 'fruits' }) basket!: Basket | null;
}

@Resource('baskets')
class Basket {
  @IdAttribute({ type: 'integer' }) id!: number;
  @ToMany(() => Fruit, { inverse: 'basket' }) fruits: Fruit[] = [];

  @Attribute({ type: 'integer', needs: ['fruits'] }) get grams(): number {
    return this.fruits.reduce((sum, { grams }) => sum + grams, 0);
  }

  @Adder('fruits') pack(fruit: Fruit): void {
    if (this.grams + fruit.grams > 100) throw new ConflictError('The basket is full.');

    this.fruits.push(fruit);
  }
}

@Resource('crates')
class Crate {
  @IdAttribute({ type: 'integer' }) id!: number;
  @ToMany(() => Fruit) fruits: Fruit[] = [];

  /** Reads a relationship without saying so. */
  @Attribute({ type: 'string' }) get report(): string {
    try {
      return `It holds ${this.fruits.length}.`;
    } catch (error) {
      return String(error);
    }
  }
}

export const NEEDS: Feature = {
  name: 'needs',
  classes: [Basket, Fruit, Crate],

  seed: (api) =>
    api.operations([
      ...[10, 20, 60, 80].map((grams) => addition('fruits', { attributes: { grams } })),
      addition('crates', { relationships: { fruits: many('fruits', 1) } }),
      ...[1, 2].map(() => addition('baskets', { relationships: { fruits: many('fruits') } })),
      ...['1', '2'].map((id) => ({
        op: 'update',
        data: { type: 'fruits', id, relationships: { basket: one('baskets', 1) } },
      })),
    ]),

  cases: {
    async 'a computed attribute and an adder see the stored members'(api) {
      await api.relate('POST', '/baskets/1/relationships/fruits', many('fruits', 4), 409);
      await api.relate('POST', '/baskets/1/relationships/fruits', many('fruits', 3));

      const grams = (await api.list('/baskets')).data.map(({ attributes }) => attributes?.grams);

      assertSame(grams, [90, 0], 'GET /baskets');
    },

    async 'a relationship that was not loaded does not look empty'(api) {
      assert.match((await api.read('/crates/1')).attributes?.report as string, /needs/);
    },
  },
};
