import { defineResource, Schema } from '@resourcery/core';

test.each([
  ['string', '', 'cannot be a segment of a URL'],
  ['string', '.', 'cannot be a segment of a URL'],
  ['string', '..', 'cannot be a segment of a URL'],
  ['string', 'a\0', 'NUL character'],
  ['string', '\ud800', 'half of a surrogate pair'],
  ['integer', '..', 'have the type integer'],
] as const)('the %s id %j is refused with its reason', async (type, id, reason) => {
  class Tag {}

  defineResource(Tag, { id: { type, client: 'allowed' } });

  await expect(new Schema(Tag).deserializer.create({ type: 'Tag', id })).rejects.toThrow(reason);
});
