import { memoryStore } from '@resourcery/store';

import { faultsOf } from '../support/serve';
import { serveStaff } from './support/staff';

let client;

beforeAll(async () => {
  ({ client } = await serveStaff());
});

/** The parameter at fault is the last one. */
async function refuses(query, cause, path = '/people') {
  const response = await client.get(`${path}?${query}`);

  expect(faultsOf(response)).toEqual([400, query.split('&').at(-1).split('=')[0]]);
  expect(response.body.errors[0].detail).toContain(cause);
}

const eachIsRefused = (title, rows) =>
  it.each(rows)(title, (query, cause) => refuses(query, cause));

describe('a client is told the parameter and the cause', () => {
  eachIsRefused('of a bad value: %s', [
    ['filter[age]=many', 'must be an integer'],
    ['filter[age]=1.5', 'must be an integer'],
    ['filter[age]=', 'must be an integer'],
    ['filter[age]=8,12', 'must be an integer'],
    ['filter[age][gt]=9007199254740993', 'must be within'],
    ['filter[isActive]=1', 'true or false'],
    ['filter[wage]=1e3', 'must be a decimal'],
    ['filter[bornOn]=2023-02-29', 'a day that exists'],
    ['filter[seenAt][gt]=04/08/2024', 'YYYY-MM-DDThh:mm:ssZ'],
    ['filter[shift]=noon', '"day", "night"'],
    ['filter[id]=1,x', 'integer'],
    ['filter[team]=x', 'is not an id'],
    ['filter[name]=%00', 'NUL'],
    ['filter[name]=100%', 'percent-encoded'],
    ['filter[age][between]=1,2,3', 'two values'],
    ['filter[age][exists]=maybe', 'true or false'],
    ['filter[age]=lt:null', 'null'],
    ['filter[skills][size]=-1', 'negative'],
    ['filter[skills]=exists:[]', 'is missing'],
    ['filter[name]=notlike:[]', 'is missing'],
    ['filter[name][like]=a%5C', 'backslash'],
    ['filter[name][match]=(a', 'not valid'],
    ['filter[name][match]=(a)%5C1', 'not valid'],
    ['filter[name][match]=(abc){1000}', 'repeats too much'],
  ]);

  eachIsRefused('of a bad operator: %s', [
    ['filter[age][near]=1', 'no operator "near"'],
    ['filter[team.name][near]=1', 'no operator "near"'],
    ['filter[age][constructor]=1', 'no operator "constructor"'],
    ['filter[age][contains]=1', 'not a string'],
    ['filter[age][size]=1', 'neither an array nor a to-many'],
    ['filter[team][all]=1', 'neither an array nor a to-many'],
    ['filter[team][lt]=1', 'does not apply'],
    ['filter[age][any][name]=1', 'not a relationship'],
    ['filter[team.name][match]=a', 'does not allow regular expressions'],
    ['filter[nicknames]=a', 'all, size and exists'],
    ['filter[notes]=a', 'only exists'],
  ]);

  eachIsRefused('of a bad field: %s', [
    ['filter[nothing]=1', 'people has no field "nothing"'],
    ['filter[__proto__]=1', 'has no field'],
    ['filter[team.nothing]=1', 'teams has no field "nothing"'],
    ['filter[team.]=1', 'has no field ""'],
    ['filter[team.favourites.nothing]=1', 'has no field "nothing"'],
    ['filter[nameLength]=4', 'computed'],
    ['filter[motto]=a', 'cannot be filtered'],
    ['filter[password][startswith]=a', 'cannot be filtered'],
    ['filter[team.members.password][exists]=true', 'cannot be filtered'],
    ['filter[salt]=a', 'has no field'],
    ['filter[name=a', 'do not pair up'],
    ['filter[name]x=a', 'do not pair up'],
  ]);

  eachIsRefused('of bad JSON: %s', [
    ['filter=Lisa', 'JSON'],
    ['filter=[1]', 'A condition must be'],
    ['filter={}', 'A condition must be'],
    ['filter={"or":{}}', 'A condition must be'],
    ['filter={"and":[],"or":[]}', 'A condition must be'],
    ['filter={"name":"age","value":1}', 'A condition must be'],
    ['filter={"name":"age","op":"eq"}', 'is missing'],
    ['filter={"name":"name","val":5}', 'must be a string'],
    ['filter={"name":"age","val":{}}', 'must be an integer'],
    ['filter={"name":"wage","val":0.12345678901234567891}', 'must be a decimal'],
    ['filter={"name":"team","val":true}', 'must be an id'],
    ['filter={"name":"skills","op":"any","val":1}', 'A condition must be'],
  ]);

  eachIsRefused('of a bad sort: %s', [
    ['sort=nothing', 'has no field'],
    ['sort=name,,age', 'has no field ""'],
    ['sort=--name', 'has no field'],
    ['sort=team', 'team.id'],
    ['sort=skills.name', 'only to-one'],
    ['sort=nameLength', 'computed'],
    ['sort=motto', 'cannot be sorted'],
    ['sort=password', 'cannot be sorted'],
    ['sort=notes', 'cannot be sorted'],
    ['sort=nicknames', 'cannot be sorted'],
    ['sort=salt', 'has no field'],
  ]);

  eachIsRefused('of a bad page: %s', [
    ['page=2', 'page takes'],
    ['page[cursor]=a', 'page takes'],
    ['page[number]=0', 'at least 1'],
    ['page[offset]=-1', 'at least 0'],
    ['page[number]=9007199254740991', 'this far in'],
    ['page[size]=1&page[size]=2', 'only one value'],
    ['page[size]=1&page[limit]=1', 'cannot be combined with "page[size]"'],
    ['page[number]=1&page[after]=', 'cannot be combined with "page[number]"'],
    ['offset=1', 'not known'],
  ]);

  eachIsRefused('of a bad narrowing: %s', [
    ['includeLimit[skills]=1', 'must be an include path'],
    ['include=skills&includeLimit=1', 'must be an include path'],
    ['include=team&includeLimit[team]=1', 'to-many'],
    ['include=skills&includeLimit[skills]=-1', 'whole number'],
    ['include=skills&includeLimit[skills][x]=1', 'only an include path'],
    ['include=skills&includeSort[skills]=age', 'skills has no field'],
    ['include=team.favourites&includeSort[team.favourites]=name', 'unrelated types'],
    ['include=team.members&includeFilter[team.members][age]=x', 'must be an integer'],
  ]);

  it.each([
    ['/people/1', 'filter[name]=Lisa', 'does not apply'],
    ['/people/1/team', 'sort=name', 'does not apply'],
    ['/people/1/relationships/team', 'page[size]=1', 'does not apply'],
    ['/people/1/relationships/skills', 'include=skills&includeLimit[skills]=1', 'primary data'],
    ['/teams/3/favourites', 'sort=name', 'unrelated types'],
  ])('of a parameter that %s cannot take', (path, query, cause) => refuses(query, cause, path));
});

it('never drops a malformed filter, even where unknown parameters are tolerated', async () => {
  const tolerant = await serveStaff({ tolerate: ['unknown-parameters'] });

  expect(faultsOf(await tolerant.client.get('/people?utm[=1'))).toEqual([200]);
  expect(faultsOf(await tolerant.client.get('/people?filter[age=1'))).toEqual([400, 'filter[age']);
});

describe('a filter may reach a limit, but not pass it', () => {
  const list = (length, item) => Array.from({ length }, () => item).join();
  const condition = '{"name":"age","val":1}';

  it.each([
    ['filterValues', 2000, (count) => `filter[age][in]=${list(count, 1)}`],
    ['filterConditions', 200, (count) => `filter=[${list(count, condition)}]`],
    ['filterConditions', 200, (count) => `filter[age]=1&filter[skills][all]=${list(count - 1, 1)}`],
    [
      'filterConditions',
      200,
      (count) =>
        `filter[age]=1&include=skills&includeFilter[skills][people][all]=${list(count - 1, 1)}`,
    ],
    [
      'filterDepth',
      12,
      (count) => `filter=${'{"not":'.repeat(count)}${condition}${'}'.repeat(count)}`,
    ],
    [
      'filterDepth',
      12,
      (count) => `filter[${'team.members.'.repeat(6)}${count > 12 ? 'team.' : ''}name]=a`,
    ],
  ])('%s (%#)', async (limit, most, queryOf) => {
    const within = await client.get(`/people?${queryOf(most)}`);
    const beyond = await client.get(`/people?${queryOf(most + 1)}`);

    expect([within.status, beyond.status]).toEqual([200, 400]);
    expect(beyond.body.errors[0]).toMatchObject({ code: 'limit-exceeded', meta: { limit } });
  });
});

it('refuses what the store says it cannot do, wherever in a filter that is', async () => {
  const open = async (schemas) => ({
    ...(await memoryStore().open(schemas)),
    unsupported: ['like'],
  });
  const limited = await serveStaff({ store: { open } });

  for (const parameter of [
    'filter[members.name][contains]',
    'includeFilter[members][name][like]',
  ]) {
    const response = await limited.client.get(`/teams?include=members&${parameter}=a`);

    expect(faultsOf(response)).toEqual([400, parameter]);
  }
});
