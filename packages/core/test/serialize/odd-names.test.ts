import { defineResource, Schema, unchecked } from '@resourcery/core';

import { serialize } from '../support/serialize';

/** Each would end a string, a comment or an expression if it were pasted into code. */
const PROPERTIES = [
  '"]; throw 1; //',
  "']; throw 1; //",
  '`${(() => { throw 1; })()}`',
  '\\',
  '\\"',
  '*/ throw 1; /*',
  'a\nthrow 1',
  '\u2028throw 1\u2029',
  '\0',
  '\ud800',
  '$&',
  'value0',
];

/** The oddest that the specification allows. */
const NAMES = ['a\u2028b', 'throw 1', 'constructor', 'toString', 'source', '🎸', '\u0085'];

function check(property: string, name: string) {
  class Thing {}

  const [id, one, many] = ['id', 'one', 'many'].map((prefix) => prefix + property);

  defineResource(Thing, {
    type: name,
    id: { property: id, type: 'string' },
    attributes: { [property]: { name, type: 'string' } },
    toOne: { [one]: { name: `${name}1`, target: () => Thing } },
    toMany: { [many]: { name: `${name}2`, target: () => Thing } },
  });

  const thing = Object.assign(new Thing(), { [id]: property, [property]: property });
  const self = { type: name, id: property };

  Object.assign(thing, { [one]: thing, [many]: [thing] });

  for (const baseUrl of [undefined, '/api']) {
    const { data } = serialize(new Schema(Thing), thing, {
      baseUrl,
      include: [unchecked(`${name}2`)],
    });

    expect(data).toMatchObject({
      ...self,
      attributes: { [name]: property },
      relationships: { [`${name}1`]: { data: self }, [`${name}2`]: { data: [self] } },
    });
  }
}

test.each(PROPERTIES)('the property %j is only a property', (property) => check(property, 'plain'));

test.each(NAMES)('the name %j is only a name', (name) => check('plain', name));

test.each(['a"b', 'a\\b', 'a`b', 'a\nb'])('the name %j is refused at start-up', (name) => {
  expect(() => check('plain', name)).toThrow(expect.objectContaining({ name: 'ModelError' }));
});
