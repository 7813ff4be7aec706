import { describeEachStore, testUnless } from '../../../testing/test/support/databases';
import { faultsOf, idsOf } from '../support/serve';
import { serveShelter } from './shelter';

const hidesChip = () => ({ attributes: { chip: { type: 'string', hidden: true } } });
const namesOf = ({ body }) => body.data.map(({ attributes }) => attributes.name);
const cursorsOf = ({ body }) =>
  body.data.map(({ meta }) => Buffer.from(meta.page.cursor, 'base64url').toString()).join();

describeEachStore('a class hierarchy', (backend) => {
  test('an attribute that a subclass hides cannot be queried through a relationship', async () => {
    const { client } = await serveShelter(backend, { dog: hidesChip });

    for (const [url, parameter] of [
      ['/people?filter[pets.chip]=x', 'filter[pets.chip]'],
      ['/people?filter[pets][any][chip][gt]=x', 'filter[pets][any][chip][gt]'],
      ['/people?filter[favourite.chip]=x', 'filter[favourite.chip]'],
      ['/people?sort=favourite.chip', 'sort'],
      ['/people/1/pets?filter[chip]=x', 'filter[chip]'],
      ['/people/1/relationships/pets?sort=chip', 'sort'],
      ['/people?include=pets&includeFilter[pets][chip]=x', 'includeFilter[pets][chip]'],
      ['/people?include=pets&includeSort[pets]=chip', 'includeSort[pets]'],
    ]) {
      expect(faultsOf(await client.get(url))).toEqual([400, parameter]);
    }

    expect(idsOf(await client.get('/cats?filter[chip]=cat-chip&sort=chip'))).toEqual(['2']);
  });

  test('nor can a bulk delete filter by it, and the description does not offer it', async () => {
    const { client, router } = await serveShelter(backend, {
      dog: hidesChip,
      controllers: { animals: [{ bulkDelete: true }] },
    });
    const parametersAt = (path) => JSON.stringify(router.openapi().paths[path].get.parameters);

    expect((await client.delete('/animals?filter[chip]=rex-chip')).status).toBe(400);
    expect(parametersAt('/cats')).toMatch(/filter\[chip\]/);
    expect(parametersAt('/animals')).not.toMatch(/filter\[chip\]|`chip`/);
  });

  test.each([
    ['defaultSort', [{ defaultSort: 'chip,name' }], ['default-sort-concealed']],
    [
      'orderBy',
      [{}, { beforeList: ({ query }) => query.orderBy('chip,name') }],
      ['subclass-drops-hooks'],
    ],
  ])('%s skips it, so that no cursor holds its value', async (_, animals, codes) => {
    const { client, warnings } = await serveShelter(backend, {
      dog: hidesChip,
      controllers: { animals, dogs: [{}] },
    });

    for (const url of ['/animals', '/people/1/pets']) {
      const page = await client.get(`${url}?page[after]=`);

      expect(namesOf(page)).toEqual(['Rex', 'Tom']);
      expect(cursorsOf(page)).toMatch(/Rex/);
      expect(cursorsOf(page)).not.toMatch(/rex-chip/);
    }

    expect(warnings.map(({ code }) => code)).toEqual(codes);
  });

  test("a relationship to the base type runs the subclass's list hooks", async () => {
    const beforeList = ({ query }) => query.where({ name: 'Fido' });
    const { client } = await serveShelter(backend, { controllers: { dogs: [{}, { beforeList }] } });

    expect(idsOf(await client.get('/people/1/pets'))).toEqual(['2']);
    expect(idsOf(await client.get('/people/1/relationships/pets'))).toEqual(['2']);
  });

  test('a hook that both controllers share runs once', async () => {
    const shared = {
      afterRead: ({ resource }) => (resource.name += '!'),
      afterList: ({ resources }) => resources.forEach((resource) => (resource.name += '!')),
    };
    const { client } = await serveShelter(backend, {
      controllers: { animals: [{}, shared], dogs: [{}, shared] },
    });

    expect((await client.get('/animals/1')).body.data.attributes.name).toBe('Rex!');
    expect(namesOf(await client.get('/animals'))).toEqual(['Rex!', 'Tom!']);
  });

  test("a subclass's own list that is too long to merge is refused, not cut short", async () => {
    const list = async (_, { transaction }) => Array(21).fill(await transaction.get('dogs', 1));
    const { client } = await serveShelter(backend, {
      controllers: { dogs: [{}, { list }] },
      limits: { resources: 20, pageSize: 20 },
    });

    expect(faultsOf(await client.get('/animals'))).toEqual([400, 'filter']);
  });

  test("the base type's URL still serves what the row's own controller offers", async () => {
    const options = { upsert: true, bulkDelete: true, actions: ['feed'] };
    const feeding = (food) => ({ feed: (_, { meta }) => void (meta.food = food) });
    const { client } = await serveShelter(backend, {
      controllers: { animals: [options, feeding('fish')], dogs: [options, feeding('meat')] },
    });

    expect((await client.post('/animals/1/feed')).body.meta.food).toBe('meat');
    expect((await client.post('/animals/2/feed')).body.meta.food).toBe('fish');
    expect((await client.put('/animals/9', { data: { type: 'dogs', id: '9' } })).status).toBe(201);
    expect((await client.delete('/animals?filter[id]=1,2,9')).body.meta.count).toBe(3);
  });

  test.each([
    [{ onDelete: 'restrict' }, 409, ['1', '2']],
    [{ required: true }, 409, ['1', '2']],
    [{ onDelete: 'cascade' }, 204, ['2']],
    [{}, 204, ['1', '2']],
  ])(
    "a subclass's to-one with %j decides what a delete does to its own rows",
    async (options, status, left) => {
      const { client } = await serveShelter(backend, {
        dog: ({ Person }) => ({ toOne: { doctor: { target: () => Person, ...options } } }),
      });

      expect((await client.delete('/vets/2')).status).toBe(status);
      expect(idsOf(await client.get('/animals'))).toEqual(left);
    },
  );

  test('a bulk delete that reaches an exempt subclass deletes nothing', async () => {
    const { client } = await serveShelter(backend, {
      controllers: { animals: [{ bulkDelete: true }], dogs: [{}] },
    });

    expect((await client.delete('/animals?filter[id]=1,2')).status).toBe(403);
    expect(idsOf(await client.get('/animals'))).toEqual(['1', '2']);
    expect((await client.delete('/animals?filter[id]=2')).body.meta.count).toBe(1);
  });

  test("the ETag at the base type's URL is good for a write at the subclass's", async () => {
    const { client } = await serveShelter(backend, {
      dog: hidesChip,
      controllers: { dogs: [{}, { afterRead: ({ resource }) => (resource.name = '***') }] },
    });
    const { etag } = (await client.get('/animals/1')).headers;
    const rename = () =>
      client.patch(
        '/dogs/1',
        { data: { type: 'dogs', id: '1', attributes: { name: 'Max' } } },
        { 'if-match': etag },
      );

    expect((await rename()).status).toBe(200);
    expect((await rename()).status).toBe(412);
  });

  testUnless(backend.lacks['polymorphic relationships'])(
    'a filter is refused, not dropped, where a subclass gives a relationship more targets',
    async () => {
      const { client } = await serveShelter(backend, {
        dog: ({ Person, Cat }) => ({ toMany: { carers: { target: () => [Person, Cat] } } }),
      });

      expect(idsOf(await client.get('/animals/1/carers'))).toEqual(['2']);
      expect(faultsOf(await client.get('/animals/1/carers?filter[name]=x'))).toEqual([
        400,
        'filter[name]',
      ]);
      expect(faultsOf(await client.get('/animals/1/carers?sort=name'))).toEqual([400, 'sort']);
    },
  );
});
