import { defineResource, type AttributeType } from '@resourcery/core';

import {
  describeEachDatabase,
  runSql,
  type DatabaseName,
} from '../../../testing/test/support/databases';
import { kyselyOn } from '../support/kysely';
import { serve } from '../support/serve';

/** A column's type, the model's, values that come back, and values that are refused. */
type Case = [column: string, type: AttributeType, kept: unknown[], refused: unknown[]];

class Respelled {
  constructor(
    readonly sent: unknown,
    readonly stored: unknown,
  ) {}
}

const UUID = '123e4567-e89b-12d3-a456-426614174000';
const SECOND = '2024-10-27T01:30:00.000Z';
const MILLISECOND = '2024-10-27T01:30:00.001Z';

const EVERYWHERE: Case[] = [
  [
    'numeric(10,2)',
    'decimal',
    ['1.98', new Respelled('2', '2.00'), '-99999999.99'],
    ['1.985', '100000000'],
  ],
  ['numeric(10,2)', 'number', [1.98, 2], [1.985, 1e21]],
  ['varchar(3)', 'string', ['abc', '😀😀😀', '007'], ['abcd', 'abc ']],
  ['varchar(20)', 'decimal', ['1.500', '-3'], ['1'.repeat(21)]],
  ['varchar(10)', 'json', [{ a: 1 }], [{ a: 'too long' }]],
  ['double precision', 'decimal', ['0.1', '0.0000001'], ['0.12345678901234567']],
  ['smallint', 'boolean', [true, false], []],
];

const ON_SERVERS: Case[] = [
  ['smallint', 'integer', [-32768, 32767], [32768]],
  ['int', 'number', [5], [5.5, 2 ** 31]],
  ['int', 'decimal', [new Respelled('5.0', '5')], ['5.5']],
  ['char(3)', 'string', ['a', 'abc'], ['a ']],
  ['uuid', 'string', [UUID], ['nonsense', UUID.toUpperCase()]],
  ['json', 'json', [{ z: [1], a: null }, '1'], []],
];

const CASES: Record<DatabaseName, Case[]> = {
  sqlite: [
    ['', 'string', ['007'], []],
    ['string', 'string', ['abc'], ['007']],
    ['numeric', 'decimal', ['9007199254740993', '0.5'], ['0.12345678901234567']],
    ['datetime', 'datetime', [MILLISECOND], []],
    ['date', 'date', ['2024-02-29'], []],
    ['json', 'json', [1, 'a', [1.5]], []],
  ],
  postgres: [
    ...ON_SERVERS,
    ['real', 'number', [0.1], [0.123456789, 1e300]],
    ['timestamp(0)', 'datetime', [SECOND], []],
    ['timestamptz', 'datetime', [MILLISECOND], []],
    ['mood', ['sad', 'glad', 'mad'], ['sad', 'glad'], ['mad']],
    ['short', 'string', ['ab'], ['abc', 'no']],
    ['inet', 'string', ['10.0.0.0/8'], ['nowhere']],
    ['varchar(3)[]', ['string'], [[], ['a,b', '"', '\\']], [['abcd']]],
    ['int8[]', ['bigint'], [['9007199254740993']], []],
    ['timestamptz[]', ['datetime'], [[MILLISECOND]], []],
  ],
  mariadb: [
    ...ON_SERVERS,
    ['float', 'number', [0.1], [0.123456789]],
    ['int(5) unsigned zerofill', 'bigint', ['4294967295', '7'], ['-1']],
    ['bit(1)', 'boolean', [true, false], []],
    ['datetime', 'datetime', [SECOND], []],
    ['timestamp(3) null', 'datetime', [MILLISECOND], ['1960-01-01T00:00:00.000Z']],
    ["enum('sad', 'it''s')", 'string', ['sad', "it's"], ['SAD', '1']],
    ['nvarchar(9)', 'string', ['Straße'], ['😀']],
    ['varchar(9) character set latin1', 'string', ['é', '?'], ['Ω']],
    ['tinytext', 'string', ['é'.repeat(127)], ['é'.repeat(128)]],
  ],
};

const POSTGRES_TYPES = `create type mood as enum ('sad', 'glad');
  create domain short as varchar(2) check (value <> 'no');`;

describeEachDatabase('an existing column', (database) => {
  const cases = [...EVERYWHERE, ...CASES[database.name]];

  describe.each(['url', 'db'])('by %s', (way) => {
    test.each(cases)(
      'of type %j gives a %j back or refuses it',
      async (column, type, kept, refused) => {
        class Thing {}

        defineResource(Thing, {
          type: 'things',
          id: { type: 'integer', client: 'required' },
          attributes: { value: { type } },
        });

        const url = await database.createUrl();
        const types = database.name === 'postgres' ? POSTGRES_TYPES : '';

        await runSql(url, `${types} create table things (id int primary key, value ${column})`);

        const api = await serve([Thing], way === 'url' ? { url } : { db: kyselyOn(url) });
        const isComparable = type !== 'json' && !(Array.isArray(type) && type.length === 1);
        const matching = (value: unknown) =>
          api.ids(`/things?filter[value][eq]=${encodeURIComponent(String(value))}`);

        for (const [index, value] of kept.entries()) {
          const { sent, stored } = value instanceof Respelled ? value : new Respelled(value, value);
          const { body } = await api.create('things', { value: sent }, { id: String(index) });

          expect(body.errors ?? body.data?.attributes).toEqual({ value: stored });
          expect(await api.attributes(`/things/${index}`)).toEqual({ value: stored });
          if (isComparable) expect(await matching(sent)).toEqual([String(index)]);
        }

        for (const value of refused) {
          expect([value, (await api.create('things', { value }, { id: '99' })).status]).toEqual([
            value,
            422,
          ]);
          if (isComparable) expect(await matching(value)).toEqual([]);
        }

        expect((await api.get('/things/9007199254740991')).status).toBe(404);

        await api.close();
      },
    );
  });
});
