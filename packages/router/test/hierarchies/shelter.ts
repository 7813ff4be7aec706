import { defineResource } from '@resourcery/core';

import { controllerOf } from '../controllers/support';
import { serve } from '../support/serve';

/**
 * Serves a hierarchy in which the dog redeclares what `dog` says. `controllers` has the options and
 * methods of the controllers of `animals` and `dogs`, and `prototype` is added to the class `Dog`.
 *
 * Dog 1 is Rex, whose chip is `rex-chip`, and cat 2 is Tom. Both belong to person 1, and their vet
 * is vet 2. The person's favourite is Rex, who has the toys 1 (ball) and 2 (bone).
 */
export async function serveShelter(backend, { dog, prototype = {}, controllers = {}, limits }) {
  class Person {
    name = null;
    pets = [];
    favourite = null;
  }
  class Vet extends Person {}
  class Toy {
    name = null;
  }
  class Animal {
    name = null;
    owner = null;
    toys = [];
    carers = [];
  }
  class Dog extends Animal {}
  class Cat extends Animal {}
  class Seed {}

  const id = { type: 'integer', client: 'allowed' };
  const name = { type: 'string' };
  const classes = { Person, Vet, Toy, Animal, Dog, Cat };

  Object.defineProperties(Dog.prototype, Object.getOwnPropertyDescriptors(prototype));

  defineResource(Seed, { type: 'seeds', id });
  defineResource(Toy, { type: 'toys', id, attributes: { name } });
  defineResource(Person, {
    type: 'people',
    id,
    attributes: { name },
    toOne: { favourite: { target: () => Animal } },
    toMany: { pets: { target: () => Animal, inverse: 'owner' } },
  });
  defineResource(Vet, { type: 'vets' });
  defineResource(Animal, {
    type: 'animals',
    id,
    attributes: { name, chip: { type: 'string', filterable: { match: true } } },
    toOne: { owner: { target: () => Person }, doctor: { target: () => Person } },
    toMany: { toys: { target: () => Toy }, carers: { target: () => Person } },
  });
  defineResource(Dog, { type: 'dogs', ...dog?.(classes) });
  defineResource(Cat, { type: 'cats' });

  async function afterCreate(_, { transaction }) {
    async function make(model, fields, links = {}) {
      const instance = new model();

      // A getter that the dog has put in a field's place takes no value.
      for (const [property, value] of Object.entries(fields)) {
        Reflect.set(instance, property, value);
      }
      await transaction.save(instance);
      for (const link of Object.entries(links)) await transaction.link(instance, ...link);

      return instance;
    }

    const owner = await make(Person, { name: 'Ann' });
    const doctor = await make(Vet, { name: 'Bea' });
    const toys = [await make(Toy, { name: 'ball' }), await make(Toy, { name: 'bone' })];
    const carers = [doctor];

    owner.favourite = await make(
      Dog,
      { name: 'Rex', chip: 'rex-chip', owner, doctor },
      { toys, carers },
    );
    await make(Cat, { id: 2, name: 'Tom', chip: 'cat-chip', owner, doctor });
  }

  const warnings = [];
  const served = await serve({
    resources: [...Object.values(classes), Seed],
    store: await backend.createStore(),
    onWarning: (warning) => warnings.push(warning),
    limits,
    controllers: [
      controllerOf(Seed, {}, { afterCreate }),
      ...(controllers.animals ? [controllerOf(Animal, ...controllers.animals)] : []),
      ...(controllers.dogs ? [controllerOf(Dog, ...controllers.dogs)] : []),
    ],
  });

  const seeded = await served.client.post('/seeds', { data: { type: 'seeds' } });
  if (seeded.status !== 201) throw served.errors[0]?.error ?? new Error(seeded.text);

  return { ...served, warnings, classes };
}
