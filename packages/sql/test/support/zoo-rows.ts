import type { RelationshipSchema } from '@resourcery/core';
import type { Values } from '@resourcery/store';

import type { Opened } from './open';

export const SAMPLES = {
  name: [
    '',
    'ann',
    'Ann',
    'ann ',
    'Änn',
    'änn',
    "O'Neil",
    '50%',
    'a_b',
    'a\\b',
    'a!b',
    '[a]*?',
    'ΟΔΟΣ',
    'İ\u212a',
    'ẞ𐐀',
    '😀',
    '\uffee',
    'a\nb',
    '007',
  ],
  age: [-9007199254740991, -1, 0, 7, 9007199254740991],
  rating: [-1.5, 0, 5e-324, 0.1, 0.30000000000000004, 1e21, 1.7976931348623157e308],
  isActive: [true, false],
  hiredAt: [
    '0001-01-01T00:00:00.000Z',
    '1969-12-31T23:59:59.999Z',
    '2024-03-31T02:30:00.000Z',
    '9999-12-31T23:59:59.999Z',
  ],
  bornOn: ['0001-01-01', '2000-02-29', '9999-12-31'],
  token: ['00000000-0000-4000-8000-00000000000f', 'f0000000-0000-1000-8000-000000000001'],
  steps: ['-9223372036854775808', '9007199254740992', '9007199254740993', '9223372036854775807'],
  wage: [
    '-10.5',
    '-2',
    '-0.001',
    '0',
    '0.00',
    '1.5',
    '1.50',
    '9',
    '10',
    `${'9'.repeat(35)}.${'9'.repeat(30)}`,
    `${'9'.repeat(35)}.${'9'.repeat(29)}8`,
  ],
  shift: ['day', 'night'],
  grade: [1, 3],
};

const STRUCTURES = {
  notes: [{ z: 1, a: [true, null, 'é'] }, 'text', 1e21, false, []],
  skills: [[], ['ann'], ['Ann', 'ann ', 'a\\b', '😀']],
  tips: [['1.50', '-2'], ['9']],
  scores: [[0.1, 1e21], [0.30000000000000004], [0.3]],
  locker: [{ width: 2, height: 1 }],
};

const KEEPERS = 24;

/** Fills the zoo with awkward values, nulls and ties, the same in every store. */
export function fillZoo({ write, schema }: Opened) {
  const keeper = (id: number) => ({ type: 'keepers', id: String(id) });
  const animal = (id: number) => ({ type: id % 2 ? 'birds' : 'animals', id: String(id) });
  const pens = ['1', 'a', 'A', 'a '];

  return write(async (session) => {
    const add = (type: string, values: Values, id?: string) =>
      session.insert(id, { schema: schema(type), values });

    const link = (property: string, id: number, type: string, ids: string[]) =>
      session.link(
        schema('keepers').member(property) as RelationshipSchema,
        String(id),
        schema(type),
        ids,
      );

    for (let id = 1; id <= KEEPERS; id++) {
      const values = Object.entries({ ...SAMPLES, ...STRUCTURES }).map(([property, choices]) => [
        property,
        choices[id % (choices.length + 1)] ?? null,
      ]);

      await add('keepers', {
        ...Object.fromEntries(values),
        email: `${id}@example.com`,
        manager: id > 3 ? keeper(id >> 2) : null,
      });
    }

    for (let id = 1; id <= 8; id++) {
      const values = { name: SAMPLES.name[id]!, keeper: id < 7 ? keeper((id % 3) + 1) : null };

      await add(animal(id).type, id % 2 ? { ...values, wingspan: id / 2 } : values);
      await session.update(String(id), {
        schema: schema('keepers'),
        values: { favourite: animal(id) },
      });
      await add(
        'badges',
        { serial: `${9 - id}.0`, holder: keeper(id * 2) },
        `${id}0000000-0000-4000-8000-000000000000`,
      );
    }

    for (const id of pens) await add('pens', {}, id);
    for (const id of pens) await add('remarks', { subject: { type: 'pens', id } });
    for (const subject of [animal(1), animal(2), null]) await add('remarks', { subject });

    for (let id = 1; id <= 4; id++) {
      await link('pens', id, 'pens', pens.slice(0, id));
      await link('watches', id, 'pens', pens.slice(id - 1));
      await link('watches', id + 2, 'animals', ['1', String(id)]);
    }
  });
}

/** Every row, and every link that no row holds. */
export async function readZoo({ rows, ids }: Opened) {
  const tables = ['keepers', 'badges', 'animals', 'pens', 'remarks'].map((type) => rows(type));
  const links = ['pens', 'watches'].flatMap((property) =>
    ['1', 'a', 'A', 'a '].map((id) => ids('keepers', { [property]: id })),
  );

  return JSON.stringify(await Promise.all([...tables, ...links]), null, 1);
}
