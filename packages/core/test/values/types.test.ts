import { defineResource, Schema, type AttributeType } from '@resourcery/core';

import { refusal } from '../support/outcomes';

enum Colour {
  Red = 'red',
  Green = 'green',
}
enum Level {
  Low,
  High,
}

const UUID = '123e4567-e89b-12d3-a456-426614174000';

function schemaFor(type: AttributeType) {
  class Box {
    id = 1;
    value: unknown;
  }
  defineResource(Box, { id: { type: 'integer' }, attributes: { value: { type } } });

  return new Schema(Box);
}

const create = (type: AttributeType, value: unknown) =>
  schemaFor(type).deserializer.create({ type: 'Box', attributes: { value } });

const instant = (text: string) => [new Date(text), text] as const;

const ACCEPTED: [type: AttributeType, input: unknown, held: unknown, sent: unknown][] = [
  ['string', '', '', ''],
  ['string', ' 🎸 "x" ', ' 🎸 "x" ', ' 🎸 "x" '],
  ['integer', -9007199254740991, -9007199254740991, -9007199254740991],
  ['number', 0.1, 0.1, 0.1],
  ['boolean', false, false, false],
  ['uuid', UUID.toUpperCase(), UUID, UUID],
  ['bigint', '9007199254740993', 9007199254740993n, '9007199254740993'],
  ['bigint', 12, 12n, '12'],
  ['decimal', '1234567890123456789.50', '1234567890123456789.50', '1234567890123456789.50'],
  ['decimal', 0.99, '0.99', '0.99'],
  ['decimal', 1e-7, '0.0000001', '0.0000001'],
  ['date', '2024-02-29', '2024-02-29', '2024-02-29'],
  ['datetime', '2024-04-08T08:00:05Z', ...instant('2024-04-08T08:00:05.000Z')],
  ['datetime', '2024-04-08T10:00:05+02:00', ...instant('2024-04-08T08:00:05.000Z')],
  ['datetime', '2024-04-08T03:00:05-0500', ...instant('2024-04-08T08:00:05.000Z')],
  ['datetime', '2024-04-08 08:00:05.5', ...instant('2024-04-08T08:00:05.500Z')],
  ['datetime', '2024-04-08T08:00:05.123000Z', ...instant('2024-04-08T08:00:05.123Z')],
  ['datetime', '0001-01-01T00:00Z', ...instant('0001-01-01T00:00:00.000Z')],
  [
    'json',
    { a: [1, null, { b_c: 'd' }] },
    { a: [1, null, { b_c: 'd' }] },
    { a: [1, null, { b_c: 'd' }] },
  ],
  [Colour, 'red', Colour.Red, 'red'],
  [Level, 0, Level.Low, 0],
  [['draft', 'sent'], 'sent', 'sent', 'sent'],
  [['string'], ['a', 'b'], ['a', 'b'], ['a', 'b']],
  [[['bigint']], [['1'], []], [[1n], []], [['1'], []]],
  [[Colour], ['green'], [Colour.Green], ['green']],
];

test.each(ACCEPTED)('%j takes %j', async (type, input, held, sent) => {
  const box = await create(type, input);
  const { serializer } = schemaFor(type);

  expect(box.value).toEqual(held);
  expect(serializer.attributes(box)).toEqual({ value: sent });
  expect(JSON.parse(serializer.stringify(box)).data.attributes).toEqual({ value: sent });
  expect(serializer.attributes(await create(type, null))).toEqual({ value: null });
});

test.each<[AttributeType, unknown, string]>([
  ['string', 1, 'must be a string, not a number'],
  ['string', 'a\u0000b', 'NUL'],
  ['string', '\ud83c', 'surrogate'],
  ['integer', '1', 'must be an integer, not a string'],
  ['integer', 1.5, 'whole number'],
  ['integer', 2 ** 53, 'within'],
  ['number', '1.5', 'must be a number'],
  ['number', Infinity, 'finite'],
  ['boolean', 'false', 'true or false'],
  ['uuid', 'abc', 'UUID'],
  ['bigint', 2 ** 53, 'in a string'],
  ['bigint', '1.0', 'in a string'],
  ['bigint', '9223372036854775808', '64 bits'],
  ['decimal', 0.1 + 0.2, 'up to 15 digits'],
  ['decimal', '1,5', 'decimal'],
  ['decimal', `0.${'1'.repeat(31)}`, 'at most'],
  ['date', '2023-02-29', 'YYYY-MM-DD, on a day that exists'],
  ['date', '01/02/2024', 'YYYY-MM-DD'],
  ['date', '2024-01-02T00:00:00Z', 'YYYY-MM-DD'],
  ['datetime', '2024-04-31T00:00:00.000Z', 'on a day that exists'],
  ['datetime', '2024-04-08T24:00:00Z', 'YYYY-MM-DDThh:mm:ssZ'],
  ['datetime', '2024-04-08T10:00:05 02:00', 'YYYY-MM-DDThh:mm:ssZ'],
  ['datetime', '9999-12-31T23:00:00-05:00', 'years 1 to 9999'],
  ['datetime', 1712563205, 'not a number'],
  ['json', new Date(0), 'JSON holds exactly'],
  ['json', new Map([[1, 2]]), 'JSON holds exactly'],
  [Colour, 'Red', 'one of "red", "green"'],
  [Level, 'Low', 'one of 0, 1'],
  [['string'], 'a', 'must be an array'],
])('%j refuses %j', async (type, input, reason) => {
  expect(await refusal(create(type, input))).toMatchObject([
    {
      status: '422',
      detail: expect.stringContaining(reason),
      source: { pointer: '/data/attributes/value' },
    },
  ]);
});

test('pointers reach every bad item of a nested value', async () => {
  const pointers = async (type: AttributeType, value: unknown) =>
    (await refusal(create(type, value))).map(({ source }) => source?.pointer);

  expect(await pointers([['integer']], [[1, 'x'], [null]])).toEqual([
    '/data/attributes/value/0/1',
    '/data/attributes/value/1/0',
  ]);
  expect(await pointers('json', { 'a/b~': ['\u0000'] })).toEqual([
    '/data/attributes/value/a~1b~0/0',
  ]);
});

test('JSON of any depth is refused before it can overflow the stack', async () => {
  const deep = JSON.parse('['.repeat(100_000) + ']'.repeat(100_000));

  expect(await refusal(create('json', deep))).toMatchObject([
    { detail: expect.stringContaining('500 levels') },
  ]);
});

test('text from a query string is read by the type', () => {
  const parse = (type: AttributeType, text: string) =>
    schemaFor(type).attributes[0]?.type.parse(text);

  expect(parse('boolean', 'false')).toBe(false);
  expect(parse(Level, '1')).toBe(Level.High);
  expect(parse('datetime', '2024-04-08 10:00')).toBe('2024-04-08T10:00:00.000Z');
  expect(parse('datetime', '2024-04-08 10:00:05 02:00')).toBe('2024-04-08T08:00:05.000Z');
  expect(() => parse('integer', '1.5')).toThrow('must be an integer');
});

test.each<[AttributeType, unknown, unknown]>([
  ['decimal', 1e21, '1000000000000000000000'],
  ['decimal', { toString: () => '1.10' }, '1.10'],
  ['date', new Date('2024-02-29T00:00:00Z'), '2024-02-29'],
  [['string'], new Set(['a']), ['a']],
])('%j is sent in its own form when the model holds %p', (type, value, sent) => {
  expect(schemaFor(type).serializer.attributes({ id: 1, value })).toEqual({ value: sent });
});
