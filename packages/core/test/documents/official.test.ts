import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import { validateDocument, type DocumentKind } from '@resourcery/core';

const data = process.env.RESOURCERY_TEST_DATA;
const folder = join(data ?? '', 'jsonapi/tests');

const files = data
  ? readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((file) => file.endsWith('.json'))
      .map((file) => file.replaceAll('\\', '/'))
  : [];

const KINDS: Record<string, DocumentKind> = {
  response: 'response',
  'request/resource/create': 'create',
  'request/resource/update': 'update',
  'request/relationship/update': 'relationship',
};

/** The documents were written for 1.0. A link may be relative since 1.1. */
const isValid = (file: string) =>
  file.includes('/valid/') || file.endsWith('/link_must_be_valid_uri.json');

/** Most documents list their own faults. These do not. */
const UNLISTED: Record<string, string[]> = {
  'response/invalid/errors/invalid_error_objects.json': Array.from(
    { length: 13 },
    (_, index) => `/errors/${index}`,
  ),
  'response/invalid/meta/meta_must_be_an_object.json': ['/meta'],
  'response/invalid/top-level/invalid_root.json': [''],
  'response/invalid/top-level/no_mandatory_top_level_members.json': [''],
};

function check(file: string) {
  const document = JSON.parse(readFileSync(join(folder, file), 'utf8'));
  const errors = validateDocument(document, KINDS[file.replace(/\/(in)?valid\/.*/, '')]!);

  return { document, pointers: errors.map(({ source }) => source?.pointer ?? 'no pointer') };
}

function follow(document: unknown, pointer: string) {
  return pointer
    .split('/')
    .slice(1)
    .reduce(
      (value, key) => Object(value)[key.replaceAll('~1', '/').replaceAll('~0', '~')],
      document,
    );
}

const isWithin = (pointer: string, place: string) => `${pointer}/`.startsWith(`${place}/`);

(data ? describe : describe.skip)("the JSON:API project's test documents", () => {
  test('are all there', () => {
    expect(files).toHaveLength(94);
  });

  for (const file of files.filter(isValid)) {
    test(`${file} passes`, () => {
      expect(check(file).pointers).toEqual([]);
    });
  }

  for (const file of files.filter((one) => !isValid(one))) {
    test(`${file} fails, with pointers that lead to the fault`, () => {
      const { document, pointers } = check(file);

      const places: string[] =
        UNLISTED[file] ??
        document.meta['errors-present-in-document'].map(
          ({ source }: { source: { pointer: string } }) => source.pointer.replace(/^\/$/, ''),
        );

      expect(pointers).not.toEqual([]);
      expect(
        places.filter((place) => !pointers.some((pointer) => isWithin(pointer, place))),
      ).toEqual([]);
      expect(
        pointers.filter((pointer) => !places.some((place) => isWithin(pointer, place))),
      ).toEqual([]);
      expect(pointers.filter((pointer) => follow(document, pointer) === undefined)).toEqual([]);
    });
  }
});
