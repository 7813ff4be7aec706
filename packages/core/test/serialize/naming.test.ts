import {
  Attribute,
  IdAttribute,
  Registry,
  Resource,
  Schema,
  ToOne,
  unchecked,
  type Naming,
} from '@resourcery/core';

import { make } from '../support/blog';
import { faults, keys } from '../support/outcomes';
import { serialize } from '../support/serialize';

@Resource('webPages')
class Page {
  @IdAttribute() id!: number;
  @Attribute() createdAt: Date = new Date(0);
  @Attribute({ type: 'json' }) raw_HTMLParts = { innerKey: 'someValue', other_key: 1 };
  @Attribute({ name: 'keptAs_is' }) renamed: string = 'x';
  @ToOne(() => Page) parentPage: Page | null = null;
}

const page = make(Page, { id: 1, parentPage: make(Page, { id: 2 }) });

describe.each<[Naming | undefined, string, string, string]>([
  [undefined, 'createdAt', 'raw_HTMLParts', 'parentPage'],
  ['camelCase', 'createdAt', 'rawHtmlParts', 'parentPage'],
  ['kebab-case', 'created-at', 'raw-html-parts', 'parent-page'],
  ['snake_case', 'created_at', 'raw_html_parts', 'parent_page'],
])('under the naming %s', (naming, createdAt, parts, parent) => {
  const schema = new Registry([Page], { naming }).get(Page);

  test('member names change, but not types, values, keys inside values or given names', () => {
    expect(serialize(schema, page).data).toEqual({
      type: 'webPages',
      id: '1',
      attributes: {
        [createdAt]: '1970-01-01T00:00:00.000Z',
        [parts]: { innerKey: 'someValue', other_key: 1 },
        keptAs_is: 'x',
      },
      relationships: { [parent]: { data: { type: 'webPages', id: '2' } } },
    });
  });

  test('include and fields take the property or the name', () => {
    const byProperty = serialize(schema, page, {
      include: ['parentPage'],
      fields: { webPages: ['createdAt'] },
    });
    const byName = serialize(schema, page, {
      include: [unchecked(parent)],
      fields: { webPages: [unchecked(createdAt)] },
    });

    expect(keys(byProperty.included)).toEqual(['webPages/2']);
    expect(Object.keys(byProperty.data.attributes ?? {})).toEqual([createdAt]);
    expect(byName).toEqual(byProperty);
  });

  test('input is read, and its faults are named, by the same names', async () => {
    const create = (value: string) =>
      schema.deserializer.create({ type: 'webPages', attributes: { [createdAt]: value } });

    expect((await create('2024-01-01T00:00:00Z')).createdAt.getUTCFullYear()).toBe(2024);
    expect(await faults(create('soon'))).toEqual([`422 /data/attributes/${createdAt}`]);
  });
});

test('an unknown convention is refused', () => {
  expect(() => new Schema(Page, { naming: 'kebab' as Naming })).toThrow("'kebab-case'");
});
