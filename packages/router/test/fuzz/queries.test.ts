import fc from 'fast-check';

import { describeEachStore } from '../../../testing/test/support/databases';
import { idsOf } from '../support/serve';
import {
  attribute,
  attributeName,
  awkwardText,
  awkwardValue,
  damaged,
  escaped,
  jsonText,
  mostly,
  oddName,
  pick,
  relationshipName,
} from './inputs';
import { fuzz, serveSamples } from './support';

const OPERATORS = `eq ne lt lte gt gte in nin between exists iexact contains icontains startswith
  istartswith endswith iendswith like ilike notlike notilike match all size any has is_`.split(
  /\s+/,
);

const operator = mostly(fc.oneof(pick(OPERATORS), pick(['eq', 'lt', 'gte', 'in'])), oddName, 20);

const steps = fc.array(mostly(pick(['parent', 'children', 'labels.samples']), oddName, 20), {
  maxLength: 2,
});
const pathTo = (last) => fc.tuple(steps, last).map((names) => names.flat().join('.'));
const path = pathTo(fc.oneof(attributeName, pick(['text', 'id', 'labels.id']), relationshipName));

const condition = fc.oneof(
  fc.record({ name: path, op: operator, val: awkwardValue }),
  fc.tuple(attribute, operator).map(([[name, val], op]) => ({ name, op, val })),
);

const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 3, depthSize: 'small' },
    condition,
    fc.record({ not: tie('tree') }),
    fc.record({ or: fc.array(tie('tree'), { maxLength: 2 }) }),
    fc.record({ name: relationshipName, op: pick(['any', 'has']), val: tie('tree') }),
  ),
}));

const pair = (name, value) => `${escaped(name)}=${escaped(value)}`;

const filter = fc.oneof(
  fc
    .tuple(path, operator, awkwardText)
    .map(([name, op, text]) => pair(`filter[${name}][${op}]`, text)),
  fc
    .tuple(path, operator, awkwardText)
    .map(([name, op, text]) => pair(`filter[${name}]`, `${op}:'${text}'`)),
  fc.tuple(path, awkwardText).map(([name, text]) => pair(`filter[${name}]`, text)),
  tree.map((value) => pair('filter', jsonText(value))),
);

const sortKey = fc
  .tuple(pick(['', '-']), fc.nat(6), mostly(attributeName, oddName, 30))
  .map(([sign, depth, name]) => sign + 'parent.'.repeat(depth) + name);

const sort = fc
  .array(sortKey, { minLength: 1, maxLength: 4 })
  .map((keys) => pair('sort', keys.join()));

const parameter = fc.oneof(
  filter,
  sort,
  pathTo(relationshipName).map((text) => pair('include', text)),
  fc
    .tuple(pick(['samples', '__proto__']), mostly(attributeName, oddName))
    .map(([type, name]) => pair(`fields[${type}]`, name)),
  fc
    .tuple(
      pick(['number', 'size', 'offset', 'limit', 'after', '__proto__']),
      mostly(awkwardText, pick(['1', '2']), 1),
    )
    .map(([name, text]) => pair(`page[${name}]`, text)),
  filter.map((text) => `include=children&${text.replace('filter', 'includeFilter[children]')}`),
  sort.map((text) => `include=children&${text.replace('sort', 'includeSort[children]')}`),
  awkwardText.map((text) => `include=labels&${pair('includeLimit[labels]', text)}`),
  fc
    .tuple(oddName, oddName, awkwardText)
    .map(([family, key, text]) => pair(`${family}[${key}]`, text)),
);

const search = fc.array(parameter, { minLength: 1, maxLength: 2 }).map((all) => all.join('&'));
const sound = pick([
  'filter[count][between]=1,5&filter[labels][any][id]=a&sort=-parent.text,id',
  "filter[text]=endswith:'in'&filter[id][]=1&filter[id][]=2&page[number]=1&page[size]=10",
  'filter=[{"or":[{"name":"text","op":"match","val":"^P(l|a)+"},{"not":{"name":"ratio","val":0.5}}]}]',
  'filter[text][ilike]=%25some_longer%20text%25&filter[moment][gte]=2024-01-01T00:00:00Z',
  'include=children.labels&includeSort[children]=-day&includeLimit[children]=2&fields[labels]=',
]);

const url = pick(['/samples', '/samples/1/children', '/labels/a/relationships/samples']);

describeEachStore('no query is a server error', (backend) => {
  let api;

  beforeAll(async () => (api = await serveSamples(backend)));

  afterEach(async () => expect(idsOf(await api.client.get('/samples'))).toEqual(['1', '2']));

  test.each([
    ['filters in every spelling', filter, 500],
    ['parameters of every family', search, 300],
    ['damaged query strings', damaged(sound, [...'[]&=%,.+-', '%ff', '%00', '[]', '[0]']), 200],
  ])('%s', async (_name, searches, runs) => {
    const send = ([start, text]) => api.client.get(`${start}?${text}`);

    expect((await fuzz(api, fc.tuple(url, searches), send, runs)).sort()).toEqual([200, 400]);
  });

  test('ids in a path', async () => {
    const paths = fc.tuple(
      pick(['/samples', '/labels']),
      mostly(awkwardText, pick(['1', 'a']), 3).map(escaped),
      pick(['', '/children', '/relationships/samples', '/__proto__']),
    );

    const statuses = await fuzz(api, paths, ([start, id, end]) =>
      api.client.get(`${start}/${id}${end}`),
    );

    expect(statuses).toEqual(expect.arrayContaining([200, 404]));
  });

  test('cursors that have been tampered with', async () => {
    const sortable = attributeName.filter((name) => name !== 'words' && name !== 'extra');
    const inputs = fc.tuple(sortable, pick(['after', 'before']), fc.nat(3), awkwardValue);
    const genuine = new Map();

    const statuses = await fuzz(
      api,
      inputs,
      async ([key, side, place, value]) => {
        const start = `/samples?sort=${key}&page[${side}]=`;

        if (!genuine.has(key)) {
          genuine.set(key, (await api.client.get(start)).body.data[0].meta.page.cursor);
        }

        const parts = JSON.parse(Buffer.from(genuine.get(key), 'base64url').toString());

        // The sort's own value is what most often gets as far as the database.
        parts[[1, 1, 2, 0][place]] = value;

        return api.client.get(start + Buffer.from(jsonText(parts)).toString('base64url'));
      },
      300,
    );

    expect(statuses.sort()).toEqual([200, 400]);
  });
});
