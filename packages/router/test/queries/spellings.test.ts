import { describeEachStore, testUnless } from '../../../testing/test/support/databases';
import { idsOf } from '../support/serve';
import { numbersOf, serveStaff } from './support/staff';

describeEachStore('a client that filters', (backend) => {
  let client;

  beforeAll(async () => {
    ({ client } = await serveStaff({ lacks: backend.lacks, store: await backend.createStore() }));
  });

  const finds = async (query, ids) =>
    expect(numbersOf(await client.get(`/people?${query}`))).toEqual(ids);

  it.each([
    ['filter[name]=Lisa', [1]],
    ['filter[name]=Simpson,+Homer', [3]],
    ['filter[name]=Lisa,Nelson', []],
    ['filter[name]=Lisa&filter[name]=Nelson', [1, 2]],
    ['filter[name]=null', []],
    ['filter[id]=1,3', [1, 3]],
    ['filter[id]=', []],
    ['filter[id][]=1&filter[id][]=3', [1, 3]],
    ['filter[id][0]=1&filter[id][1]=3', [1, 3]],
    ['filter[team]=2,3', [3, 5]],
    ['filter[skills]=a,b', []],
    ['filter[skills][]=a,b', [3]],
    ['filter[wage]=0.5', [1]],
    ['filter[age]=20&filter[team]=1', [4]],
    ['filter%5Bteam.name%5D=Blue', [3, 5]],
    ['filter[team][name]=Blue', [3, 5]],
  ])('can ask for equality: %s', finds);

  it.each([
    ['filter[age][lt]=20', [1, 2]],
    ['filter[age][gt]=8&filter[age][lt]=39', [2, 4, 5]],
    ['filter[name][eq]=eq:null', [5]],
    ['filter[name][contains]=n, H', [3]],
    ['filter[name][contains]=son&filter[name][contains]=N', [2]],
    ['filter[name][notlike]=L%25&filter[name][notlike]=N%25', [3, 4, 5, 6]],
    ['filter[age][ne]=8&filter[age][ne]=20', [2, 3, 6]],
    ['filter[age][in]=8,12', [1, 2]],
    ['filter[name][in]=Lisa&filter[name][in]=Simpson, Homer', [1, 3]],
    ['filter[name][in][]=Simpson, Homer', [3]],
    ['filter[age][nin]=8,20', [2, 3, 6]],
    ['filter[age][between]=12,20', [2, 4, 5]],
    ['filter[age][between]=12&filter[age][between]=20', [2, 4, 5]],
    ['filter[skills][all]=go,sax', [1]],
    ['filter[team][name][startswith]=B', [3, 5]],
    ['filter[team][has][members][any][age][lt]=9', [1, 2, 4]],
    ['filter[skills][any]=[{"name":"name","val":"sax"}]', [1]],
  ])('can name an operator in brackets: %s', finds);

  it.each([
    ["filter[name]=endswith:'son'", [2, 4]],
    ['filter[name]=endswith:"son"', [2, 4]],
    ["filter[name]=startswith:'O''H'", [4]],
    ["filter[name]=startswith:'O\\'H'", [4]],
    ["filter[name]=eq:'eq:null'", [5]],
    ['filter[name]=eq:null', [6]],
    ['filter[name][]=eq:null', [5]],
    ["filter[name]=in:['Lisa', 'Simpson, Homer', null]", [1, 3, 6]],
    ['filter[age]=in:(8,12)', [1, 2]],
    ['filter[age]=in:[]', []],
    ['filter[age]=gte:12&filter[age]=lt:39', [2, 4, 5]],
    ['filter[wage]=gt:12345678901234567.88', [3]],
    ['filter[isActive]=ne:true', [2, 4, 5, 6]],
    ['filter[team]=eq:null', [6]],
  ])('can put the operator before the value: %s', finds);

  it.each(['endswith:son', "ends:'son'", "endswith:'son", "endswith:'son'x", 'in:[1,]', ':1'])(
    'finds the literal text %s, which only looks like that',
    async (name) => {
      const { body } = await client.post('/teams', {
        data: { type: 'teams', attributes: { name } },
      });

      expect(idsOf(await client.get(`/teams?filter[name]=${name}`))).toEqual([body.data.id]);
    },
  );

  it.each([
    [[], [1, 2, 3, 4, 5, 6]],
    [{ name: 'age', val: 8 }, [1]],
    [{ name: 'name', op: 'eq', val: 'eq:null' }, [5]],
    [{ name: 'skills', op: 'in', val: ['a,b'] }, [3]],
    [{ name: 'team', op: 'has', val: { name: 'name', val: 'Blue' } }, [3, 5]],
    [
      [
        {
          or: [
            { name: 'age', op: 'lt', val: 12 },
            { not: { name: 'team.name', op: 'eq', val: 'Red' } },
          ],
        },
        { name: 'id', op: 'ne', val: 3 },
      ],
      [1, 5, 6],
    ],
  ])('can write JSON: %j', (filter, ids) => finds(`filter=${JSON.stringify(filter)}`, ids));

  it('can mix the spellings, which are joined with AND', () =>
    finds(
      `filter[team]=1&filter[age][gt]=8&filter[name]=endswith:'son'&filter={"name":"age","val":20}`,
      [4],
    ));

  it.each([
    ['filter[age][le]=12', [1, 2]],
    ['filter[age][ge]=39', [3]],
    ['filter[age][in_]=8,39', [1, 3]],
    ['filter[age][notin_]=8,39', [2, 4, 5, 6]],
    ['filter[age][is_]=null', [6]],
    ['filter[age][isnot]=null', [1, 2, 3, 4, 5]],
    ['filter[isActive][is_]=true', [1, 3]],
    ['filter[name][iequals]=LISA', [1]],
    ['filter[age]=le:8', [1]],
    ['filter={"name":"team","op":"is_","val":null}', [6]],
  ])('can use an alias: %s', finds);

  testUnless(backend.lacks['polymorphic relationships']).each([
    ['filter[name]=sax', ['sax']],
    ['filter[age][lt]=20', ['1', '2']],
    ['filter={"or":[{"name":"age","val":8},{"name":"name","val":"go"}]}', ['1', 'go']],
  ])('can use a field that only some types of a collection have: %s', async (query, ids) => {
    expect(idsOf(await client.get(`/teams/3/favourites?${query}`))).toEqual(ids);
  });

  it('cannot stall the server with a regular expression that makes some engines backtrack', async () => {
    const data = { type: 'people', attributes: { name: `${'a'.repeat(5000)}!` } };
    const { body } = await client.post('/people', { data });
    const response = await client.get(
      `/people?filter[name][match]=${encodeURIComponent('^(a+)+$')}`,
    );

    await client.delete(body.data.links.self);

    // MariaDB's engine is one of those, and is stopped at its limit.
    expect([response.status, response.body.data]).toEqual(
      backend.database === 'mariadb' ? [400, undefined] : [200, []],
    );
  });
});

it('uses the names that documents have', async () => {
  const { client } = await serveStaff();
  const renamed = await serveStaff({ naming: 'snake_case', tolerate: ['unknown-fields'] });

  expect((await client.get('/people?filter[is_active]=true')).status).toBe(400);
  expect((await renamed.client.get('/people?filter[isActive]=true')).status).toBe(400);
  expect((await renamed.client.get('/people?sort=bornOn')).status).toBe(400);

  await renamed.client.patch('/people/2', {
    data: { type: 'people', id: '2', attributes: { is_active: true } },
  });

  expect(
    numbersOf(await renamed.client.get('/people?filter[is_active]=true&sort=born_on')),
  ).toEqual([2]);
});
