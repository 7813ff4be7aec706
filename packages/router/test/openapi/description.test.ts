import { spawnSync } from 'node:child_process';

import { Attribute, IdAttribute, Resource } from '@resourcery/core';
import { Controller } from '@resourcery/router';

import { serve } from '../support/serve';
import { Rule, shelter } from './shelter';

/** The validator is an ES module that reads files beside it, so it runs in a process of its own. */
function validated(description) {
  const script = `
    import { json } from 'node:stream/consumers';
    import { Validator } from '@seriousme/openapi-schema-validator';

    console.log(JSON.stringify(await new Validator().validate(await json(process.stdin))));`;

  const { stdout } = spawnSync(process.execPath, ['--input-type=module', '--eval', script], {
    cwd: __dirname,
    input: JSON.stringify(description),
  });

  return JSON.parse(stdout);
}

const describing = async (options) => (await serve({ ...shelter, ...options })).router.openapi();
const methodsAt = (item) => Object.keys(item).filter((key) => key !== 'parameters');

let api, schemas;

const fieldsOf = (name, member) => Object.keys(schemas[name].properties[member].properties);

beforeAll(async () => {
  api = await describing();
  schemas = api.components.schemas;
});

test('it passes a published validator, which a broken one does not', async () => {
  const guarded = await describing({ prefix: '/orgs/:org', authenticate: () => null });

  expect(validated(api)).toEqual({ valid: true });
  expect(validated(guarded)).toEqual({ valid: true });
  expect(validated({ ...api, components: {} }).valid).toBe(false);
});

test('it has the routes that are switched on, and no others', () => {
  const routes = Object.entries(api.paths)
    .filter(([path]) => !/^\/(animals|guard-dogs)/.test(path))
    .map(([path, item]) => `${path}: ${methodsAt(item).join(' ')}`);

  expect(routes).toEqual([
    '/staff: get post',
    '/staff/{id}: get patch delete',
    '/staff/{id}/promote: post',
    '/staff/{id}/animals: get post',
    '/staff/{id}/namedAnimals: get',
    '/staff/{id}/relationships/animals: get post delete',
    '/staff/{id}/relationships/namedAnimals: get',
    '/notes: get post delete',
    '/notes/{id}: get put patch delete',
    '/notes/{id}/subject: get patch delete',
    '/notes/{id}/mentions: get post',
    '/notes/{id}/author: get patch delete',
    '/notes/{id}/relationships/subject: get patch',
    '/notes/{id}/relationships/mentions: get post patch delete',
    '/notes/{id}/relationships/author: get',
    '/rules: get',
    '/operations: post',
  ]);
});

test('each operation has an id of its own', () => {
  const ids = Object.values(api.paths).flatMap((item) =>
    methodsAt(item).map((method) => item[method].operationId),
  );

  expect(ids).toContain('keepers.animals.link');
  expect(new Set(ids).size).toBe(ids.length);
});

test('a hidden field is absent, and a write-only one is only in requests', () => {
  const { KeepersCreate, KeepersUpdate, KeepersAtomicCreate, KeepersAtomicUpdate, ...rest } =
    schemas;

  expect(JSON.stringify(api)).not.toContain('secretNote');
  expect(JSON.stringify({ ...api.components, schemas: rest, paths: api.paths })).not.toContain(
    'password',
  );

  for (const shape of [KeepersCreate, KeepersUpdate, KeepersAtomicCreate, KeepersAtomicUpdate]) {
    expect(JSON.stringify(shape)).toContain('password');
  }
});

test.each([
  ['hiredAt', ['KeepersResource']],
  ['initial', ['KeepersResource']],
  ['bornOn', ['KeepersResource', 'KeepersCreate']],
  ['wage', ['KeepersResource', 'KeepersCreate', 'KeepersUpdate']],
])('%s is in %j', (field, expected) => {
  const shapes = ['KeepersResource', 'KeepersCreate', 'KeepersUpdate'];

  expect(shapes.filter((name) => fieldsOf(name, 'attributes').includes(field))).toEqual(expected);
});

test('members are spelled as documents spell them, with their descriptions', async () => {
  const { components, paths } = await describing({ naming: 'kebab-case' });

  expect(components.schemas.KeepersResource.properties.attributes.properties['full-name']).toEqual({
    type: 'string',
    description: 'As on the badge.',
  });
  expect(paths['/staff'].get.parameters.map(({ name }) => name)).toContain('filter[full-name]');
});

test("a controller's own parameters are listed", () => {
  expect(api.paths['/staff'].parameters).toMatchObject([{ name: 'asOf', in: 'query' }]);
});

test('If-Match is required where the controller says so', async () => {
  @Controller(Rule, { requireIfMatch: true })
  class Strict {}

  const { patch } = (await describing({ controllers: [Strict] })).paths['/rules/{id}'];

  expect(patch.parameters.at(-1)).toMatchObject({ name: 'If-Match', required: true });
  expect(patch.responses).toHaveProperty('428');
  expect(api.paths['/staff/{id}'].patch.responses).not.toHaveProperty('428');
});

test('an API that cannot be written has no atomic operations', async () => {
  const { paths } = await describing({
    resources: [Rule],
    controllers: shelter.controllers.slice(2),
  });

  expect(Object.keys(paths)).toEqual(['/rules']);
});

test('types with names that are alike, or not ASCII, keep their own shapes', async () => {
  const resources = ['blog-posts', 'blogPosts', '記事', '著者'].map((type, index) => {
    @Resource(type)
    class Model {
      @IdAttribute({ type: 'integer' }) id;
      @Attribute({ type: 'string', name: `field${index}` }) field;
    }

    return Model;
  });

  const description = await describing({ resources, controllers: [] });
  const shapes = description.components.schemas;
  const types = shapes.Resource.oneOf.map(
    ({ $ref }) => shapes[$ref.split('/').pop()].properties.type.const,
  );

  expect(validated(description)).toEqual({ valid: true });
  expect(types).toEqual(['blog-posts', 'blogPosts', '記事', '著者']);
});

test("a prefix's parameters are the server's variables, and are filled in when it is served", async () => {
  const { router, client } = await serve({
    ...shelter,
    prefix: '/orgs/:org',
    baseUrl: 'https://example.com',
  });

  expect(router.openapi().servers).toEqual([
    { url: 'https://example.com/orgs/{org}', variables: { org: { default: 'org' } } },
  ]);

  for (const org of ['acme', 'a%20b']) {
    const { body } = await client.get(`/orgs/${org}/openapi.json`);

    expect(body).toEqual({ ...api, servers: [{ url: `https://example.com/orgs/${org}` }] });
  }
});

test('it is built on first use and only once, and a copy can be changed freely', async () => {
  let reads = 0;

  const docs = {
    get version() {
      return String(++reads);
    },
  };

  const { router, client } = await serve({ ...shelter, docs });

  expect(reads).toBe(0);

  router.openapi().info.version = 'changed';

  expect(router.openapi().info.version).toBe('1');
  expect((await client.get('/openapi.json')).body.info.version).toBe('1');
});

test('with authenticate it needs credentials, unless docs makes it public', async () => {
  const statusWith = async (docs) => {
    const { client } = await serve({ ...shelter, authenticate: () => null, docs });

    return (await client.get('/openapi.json')).status;
  };

  expect([await statusWith(false), await statusWith(true)]).toEqual([401, 200]);
});
