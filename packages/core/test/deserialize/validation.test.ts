import { Attribute, ConflictError, IdAttribute, Schema, Validate } from '@resourcery/core';
import { Type } from 'class-transformer';
import { IsEmail, IsOptional, Length, validate, ValidateNested } from 'class-validator';
import { z } from 'zod';

import { make, Website } from '../support/blog';
import { faults, refusal } from '../support/outcomes';

const details = async (call: Promise<unknown>) =>
  (await refusal(call)).map(({ source, detail }) => [source?.pointer, detail]);

describe('the validate option', () => {
  class Signup {
    @IdAttribute() id!: number;
    @Attribute({ validate: (age: number) => age >= 18 }) age?: number;
    @Attribute({ validate: async (at: Date) => at.getUTCFullYear() > 2000 || 'Too early.' })
    at?: Date;

    @Attribute({
      validate(name: string) {
        if (name === 'taken') throw new ConflictError('That name is taken.');
        if (name === 'crash') throw new RangeError('A fault in the validator');
      },
    })
    name?: string;

    @Attribute({
      validate: z
        .string()
        .trim()
        .refine(async (code) => code.length > 2, 'Too short.'),
    })
    code?: string;

    @Attribute({ type: 'json', validate: z.object({ phones: z.array(z.string('Not text.')) }) })
    contact?: object;
  }

  const create = (attributes: object) =>
    new Schema(Signup).deserializer.create({ type: 'Signup', attributes });

  test('functions, Zod and types report together, with pointers into nested values', async () => {
    const attributes = {
      age: 17,
      at: '1999-01-01T00:00:00Z',
      name: 5,
      code: 'a',
      contact: { phones: ['1', 2] },
    };

    expect(await details(create(attributes))).toEqual([
      ['/data/attributes/age', '"age" is not valid.'],
      ['/data/attributes/at', 'Too early.'],
      ['/data/attributes/name', '"name" must be a string, not a number.'],
      ['/data/attributes/code', 'Too short.'],
      ['/data/attributes/contact/phones/1', 'Not text.'],
    ]);
  });

  test('only judges: it never sees null, and never changes a value', async () => {
    const attributes = { age: null, at: null, code: ' abc ', contact: { phones: [], extra: 1 } };

    expect(await create(attributes)).toEqual(attributes);
  });

  test('a thrown JsonApiError is the answer, and any other error is a fault', async () => {
    expect(await faults(create({ name: 'taken' }))).toEqual(['409 /data/attributes/name']);
    await expect(create({ name: 'crash' })).rejects.toThrow(RangeError);
  });
});

test('@Validate methods see the whole instance once the write is applied', async () => {
  class Span {
    @IdAttribute() id: number = 1;
    @Attribute() from: number = 0;
    @Attribute() to: number = 10;

    @Validate() isOrdered() {
      return this.from <= this.to || 'It ends before it starts.';
    }
    @Validate() async isSmall() {
      return this.from < 100;
    }
  }

  const update = (attributes: object) =>
    new Schema(Span).deserializer.update(new Span(), { type: 'Span', id: '1', attributes });

  expect(await update({ from: 20, to: 30 })).toMatchObject({ from: 20, to: 30 });
  expect(await details(update({ from: 200 }))).toEqual([
    ['/data', 'It ends before it starts.'],
    ['/data', 'The resource is not valid.'],
  ]);
});

describe('the classValidator option', () => {
  class Line {
    @Length(4, 4) zip!: string;
  }

  class Customer {
    @IdAttribute() id!: number;
    @Attribute() @IsEmail() emailAddress!: string;
    @Attribute() age?: number;

    @Attribute({ type: [() => Line] })
    @IsOptional()
    @ValidateNested()
    @Type(() => Line)
    lines?: Line[];
  }

  const { deserializer } = new Schema(Customer, { classValidator: validate, naming: 'kebab-case' });
  const create = (attributes: object) => deserializer.create({ type: 'Customer', attributes });
  const bad = { 'email-address': 'ada', lines: [{ zip: '1234' }, { zip: '1' }] };
  const pointers = ['422 /data/attributes/email-address', '422 /data/attributes/lines/1/zip'];

  test("checks class-validator's decorators, with the document's names in the pointers", async () => {
    expect(await create({ 'email-address': 'ada@example.com' })).toBeInstanceOf(Customer);
    expect(await faults(create(bad))).toEqual(pointers);
  });

  test('reports them together with a value of the wrong type', async () => {
    const customer = make(Customer, { id: 1, emailAddress: 'ada@example.com' });
    const attributes = { age: 'old', ...bad };
    const all = ['422 /data/attributes/age', ...pointers];

    expect(await faults(create(attributes))).toEqual(all);
    expect(
      await faults(deserializer.update(customer, { type: 'Customer', id: '1', attributes })),
    ).toEqual(all);
    expect(await faults(create({ 'email-address': 5 }))).toEqual([pointers[0]]);
  });

  test('is off by default, and passes a class that has no such decorators', async () => {
    const unchecked = new Schema(Customer).deserializer.create({
      type: 'Customer',
      attributes: { emailAddress: 'ada' },
    });
    const plain = new Schema(Website, { classValidator: validate }).deserializer.create({
      type: 'websites',
    });

    expect(await unchecked).toBeInstanceOf(Customer);
    expect(await plain).toBeInstanceOf(Website);
  });
});
