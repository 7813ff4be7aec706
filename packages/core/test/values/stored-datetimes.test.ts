import { Attribute, IdAttribute, Schema } from '@resourcery/core';

class Visit {
  @IdAttribute() id!: string;
  @Attribute() at!: Date;
}

test.each([
  ['2021-01-01T00:00:00.123Z', '2021-01-01T00:00:00.123Z'],
  ['0099-12-31T23:59:59.999Z', '0099-12-31T23:59:59.999Z'],
  ['2021-01-01T00:00:00Z', '2021-01-01T00:00:00.000Z'],
  ['2021-01-01T00:00:00+0100', '2020-12-31T23:00:00.000Z'],
])('a datetime that a store spells %s is the instant %s', (stored, instant) => {
  expect(new Schema(Visit).attributes[0].type.decode(stored)).toEqual(new Date(instant));
});
