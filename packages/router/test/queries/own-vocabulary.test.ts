import { Controller } from '@resourcery/router';
import { mapping } from '@resourcery/sql';
import { memoryStore } from '@resourcery/store';
import { sql } from 'kysely';

import { describeEachStore } from '../../../testing/test/support/databases';
import { faultsOf } from '../support/serve';
import { numbersOf, Person, serveStaff, Team, walk } from './support/staff';

const lengthOf = ({ name }) => name?.length ?? null;

const IN_MEMORY = {
  operators: {
    multipleof: (value, operand) => value % operand === 0,
    within: (value, operand) => operand.includes(value),
  },
  sortKeys: [
    { resource: Person, name: 'nameLength', type: 'integer', value: lengthOf },
    { resource: Team, name: 'brevity', type: 'integer', value: lengthOf },
  ],
};

const length = { type: 'integer', value: (column) => sql`length(${column('name')})` };

const IN_SQL = {
  operators: {
    multipleof: (column, value) => sql`${column} % ${value} = 0`,
    within: (column, value) => sql`replace(${value}, ${column}, '') <> ${value}`,
  },
  mappings: [
    mapping(Person, { sortKeys: { nameLength: length } }),
    mapping(Team, { sortKeys: { brevity: length } }),
  ],
};

describeEachStore("an application's own operators and sort keys", (backend) => {
  let client;

  beforeAll(async () => {
    const store =
      backend.name === 'memory' ? memoryStore(IN_MEMORY) : await backend.createStore(IN_SQL);

    ({ client } = await serveStaff({ lacks: backend.lacks, store }));
  });

  it.each([
    ['/people?filter[age][multipleof]=10', [4, 5]],
    ['/people?filter[age]=multipleof:3', [2, 3]],
    ['/people?filter={"not":{"name":"age","op":"multipleof","val":4}}', [3, 6]],
    ['/teams?filter[members.age][multipleof]=13', [2]],
    ["/people?filter[name][within]=O'Hanson'); -- ? $1 Lisa", [1, 4]],
    ['/people?sort=nameLength', [1, 2, 5, 4, 3, 6]],
    ['/people?sort=-team.brevity,-nameLength', [6, 3, 5, 4, 2, 1]],
  ])('work in %s', async (url, ids) => {
    expect(numbersOf(await client.get(url))).toEqual(ids);
  });

  it('can be walked by cursor', async () => {
    const pages = await walk(
      client,
      '/people?sort=-team.brevity,nameLength&page[size]=1&page[after]=',
    );

    expect(pages.flatMap(numbersOf)).toEqual([6, 5, 3, 1, 2, 4]);
  });

  it('narrow an include', async () => {
    const { body } = await client.get(
      '/teams/1?include=members&includeFilter[members][age][multipleof]=4&includeSort[members]=-nameLength&includeLimit[members]=2',
    );

    expect(body.data.relationships.members.data.map(({ id }) => id)).toEqual(['4', '2']);
  });

  it.each([
    ['filter[age][multipleof]=x', 'filter[age][multipleof]'],
    ['filter[team][multipleof]=1', 'filter[team][multipleof]'],
    ['filter[password][within]=x', 'filter[password][within]'],
    ['filter[nameLength]=4', 'filter[nameLength]'],
    ['sort=brevity', 'sort'],
  ])('are checked like the others in %s', async (query, parameter) => {
    expect(faultsOf(await client.get(`/people?${query}`))).toEqual([400, parameter]);
  });
});

describe('a sort key that stands in for an attribute', () => {
  const renamed = { naming: 'kebab-case', tolerate: ['unknown-fields'] };

  it("has that attribute's name", async () => {
    const { client } = await serveStaff({ ...renamed, store: memoryStore(IN_MEMORY) });

    expect(numbersOf(await client.get('/people?sort=-name-length'))).toEqual([6, 3, 4, 5, 2, 1]);
  });

  it.each(['name-length', 'nameLength'])('is closed by a rule that names %s', async (name) => {
    @Controller(Person)
    class People {
      fields(action) {
        return action !== 'read' || { except: [name] };
      }
    }

    const store = memoryStore(IN_MEMORY);
    const { client } = await serveStaff({ ...renamed, store, controllers: [People] });

    expect(faultsOf(await client.get('/people?sort=name-length'))).toEqual([403, 'sort']);
    expect(faultsOf(await client.get('/people?sort=nameLength'))).toEqual([403, 'sort']);
  });
});

it.each([
  ['contains', 'is built in'],
  ['le', 'is built in'],
  ['a:b', 'cannot be written'],
])('refuses to start with an operator called %s', async (name, cause) => {
  const store = memoryStore({ operators: { [name]: () => true } });

  await expect(serveStaff({ store })).rejects.toThrow(cause);
});
