import { Attribute, IdAttribute, Resource, ToMany, ToOne } from '@resourcery/core';
import { Controller } from '@resourcery/router';

import { describeEachStore, testUnless } from '../../../testing/test/support/databases';
import { faultsOf, one } from '../support/serve';
import { add, atOnce, codesOf, resource, serveWrites } from './support/requests';

@Resource('animals')
class Animal {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id;
  @ToOne(() => Farm, { inverse: 'animals' }) farm = null;
}

@Resource('dogs')
class Dog extends Animal {
  @Attribute({ type: 'string' }) breed = null;
}

@Resource('cats')
class Cat extends Animal {}

@Resource('farms')
class Farm {
  @IdAttribute({ type: 'integer', client: 'allowed' }) id;
  @ToMany(() => Animal, { inverse: 'farm' }) animals = [];
}

@Resource('photos')
class Photo {
  @IdAttribute({ type: 'integer' }) id;
  @ToOne(() => [Animal, Farm]) subject = null;
  @ToMany(() => [Animal, Farm]) background = [];
}

@Controller(Animal, { upsert: true })
class Animals {}

describeEachStore('a client that writes resources of several types', (backend) => {
  const polymorphic = testUnless(backend.lacks['polymorphic relationships']);
  let api;

  beforeAll(async () => {
    api = await serveWrites({
      resources: [Animal, Dog, Cat, Farm, Photo],
      controllers: [Animals],
      store: await backend.createStore(),
    });
  });

  const linkage = async (url) => (await api.client.get(url)).body.data;

  it("creates and updates a subclass at its parent's URL", async () => {
    const created = await api.client.post('/animals', { data: resource('dogs') });
    const { id } = created.body.data;

    await api.client.patch(`/animals/${id}`, { data: resource('dogs', { id, breed: 'Collie' }) });

    expect(created.headers.location).toBe(`/dogs/${id}`);
    expect(await api.attributesOf('dogs', id)).toEqual({ breed: 'Collie' });
  });

  it("cannot change a resource's type, or take the id of a sibling", async () => {
    const id = await api.create('dogs');
    const body = { data: resource('cats', { id }) };

    expect(codesOf(await api.client.patch(`/animals/${id}`, body))).toEqual([409, 'type-mismatch']);
    expect(codesOf(await api.client.put(`/animals/${id}`, body))).toEqual([409, 'type-mismatch']);
    expect(codesOf(await api.client.put(`/cats/${id}`, body))).toEqual([409, 'duplicate']);
    expect((await api.client.delete(`/cats/${id}`)).status).toBe(404);
    expect(faultsOf(await api.post('photos', { subject: one('cats', id) }))).toEqual([
      404,
      '/data/relationships/subject/data',
    ]);
  });

  it('fills a to-many with subclasses, by lid and at the related URL', async () => {
    const farm = await api.create('farms');
    const url = `/farms/${farm}/relationships/animals`;

    await api.client.post(`/farms/${farm}/animals`, { data: resource('dogs') });
    await api.client.operations([
      add('cats', { lid: 'tom' }),
      { op: 'add', href: url, data: [{ type: 'cats', lid: 'tom' }] },
    ]);

    expect((await linkage(url)).map(({ type }) => type)).toEqual(['dogs', 'cats']);
  });

  polymorphic(
    'keeps apart the targets that share an id, when linking and when deleting',
    async () => {
      const [dog, farm] = [one('dogs', 500), one('farms', 500)];

      await api.client.operations([add('dogs', { id: 500 }), add('farms', { id: 500 })]);

      const id = await api.create('photos', {
        subject: dog,
        background: { data: [dog.data, farm.data] },
      });

      await api.patch('photos', id, { subject: farm });
      await api.client.delete('/dogs/500');

      expect(await linkage(`/photos/${id}/relationships/subject`)).toEqual(farm.data);
      expect(await linkage(`/photos/${id}/relationships/background`)).toEqual([farm.data]);
    },
  );

  polymorphic('is left no link to a target that is deleted meanwhile', async () => {
    const id = await api.create('farms');

    const responses = await atOnce(12, (n) =>
      n === 3
        ? api.client.delete(`/farms/${id}`)
        : api.post('photos', { subject: one('farms', id) }),
    );

    // A key that was left behind would come back to life with the id.
    await api.create('farms', { id });

    expect(responses[3].status).toBe(204);

    for (const { body } of responses.filter(({ status }) => status === 201)) {
      expect(await api.linked('photos', body.data.id, 'subject')).toBeNull();
    }
  });
});
