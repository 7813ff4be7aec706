import {
  Attribute,
  IdAttribute,
  Schema,
  ToOne,
  collectIdentifiers,
  validateDocument,
} from '@resourcery/core';

import { faults } from '../support/outcomes';

class Address {}

class Thing {
  @IdAttribute() id: string = '1';
  @Attribute({ type: 'json' }) data?: object;
  @Attribute({ type: () => Address }) address?: Address;
  @Attribute({ type: 'json', transform: true }) converted?: object;
  @ToOne(() => Thing) other: Thing | null = null;
}

const { serializer, deserializer } = new Schema(Thing);

const snapshot = () =>
  [Object, Object.prototype, Thing, Thing.prototype, Address.prototype].map((holder) =>
    Reflect.ownKeys(holder),
  );

const before = snapshot();

afterEach(() => expect(snapshot()).toEqual(before));

describe.each(['__proto__', 'constructor', 'toString'])('the key %s', (key) => {
  // Only JSON.parse makes "__proto__" an ordinary key, as it is in a request.
  const text = `{"${key}":{"polluted":1,"prototype":{"polluted":1},"data":null}}`;
  const members = () => JSON.parse(text);

  test.each(['attributes', 'relationships'])('is no field in %s', async (member) => {
    const resource = { type: 'Thing', [member]: members() };
    const expected = [`${key === '__proto__' ? 400 : 422} /data/${member}/${key}`];

    expect(await faults(deserializer.create(resource))).toEqual(expected);
    expect(await faults(deserializer.update(new Thing(), { ...resource, id: '1' }))).toEqual(
      expected,
    );
    expect(deserializer.read({ data: { ...resource, id: '1' } })).toStrictEqual(new Thing());
  });

  test('is kept as plain data inside a JSON attribute', async () => {
    const thing = await deserializer.create({ type: 'Thing', attributes: { data: members() } });

    expect(Object.getPrototypeOf(thing.data)).toBe(Object.prototype);
    expect(JSON.stringify(serializer.attributes(thing).data)).toBe(text);
  });

  test.each(['address', 'converted'])(
    'is refused inside %s, where it would be dropped',
    async (name) => {
      const create = deserializer.create({
        type: 'Thing',
        attributes: { [name]: { inner: members() } },
      });

      expect(await faults(create)).toEqual([`422 /data/attributes/${name}/inner/${key}`]);
    },
  );

  test('is an ordinary id, and an unknown type', async () => {
    const data = {
      type: 'Thing',
      id: key,
      relationships: { other: { data: { type: 'Thing', id: key } } },
    };
    const thing = deserializer.read({ data, included: [{ type: key, id: key }] });

    expect(thing.other).toBe(thing);
    expect(collectIdentifiers({ data })).toEqual([{ type: 'Thing', id: key }]);
    expect(validateDocument({ data }, 'response')).toEqual([]);
    expect(await faults(() => deserializer.read({ data: { type: key, id: '1' } }))).toEqual([
      '409 /data/type',
    ]);
  });
});
