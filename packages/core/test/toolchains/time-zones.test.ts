import { node } from '../support/fixtures';

const PROGRAM = `
  const { defineResource, Schema } = require('@resourcery/core');
  const { Type } = require('class-transformer');

  class Slot {}
  class Event { id = 1; }

  Type(() => Date)(Slot.prototype, 'at');
  defineResource(Event, {
    id: {},
    attributes: { at: { type: 'datetime' }, day: { type: 'date' }, slot: { type: () => Slot } },
  });

  const { serializer, deserializer } = new Schema(Event);
  const at = '2024-04-08 08:00:05';

  deserializer
    .create({ type: 'Event', attributes: { at, day: '2024-04-08', slot: { at } } })
    .then((event) => [new Date(0).getTimezoneOffset(), serializer.attributes(event)])
    .then((result) => console.log(JSON.stringify(result)));
`;

test.each([
  ['America/Los_Angeles', 480],
  ['Asia/Tokyo', -540],
])('in %s, a time without an offset is UTC and a date does not shift', (TZ, offset) => {
  const at = '2024-04-08T08:00:05.000Z';

  expect(JSON.parse(node(['--eval', PROGRAM], undefined, { TZ }))).toEqual([
    offset,
    { at, day: '2024-04-08', slot: { at } },
  ]);
});
