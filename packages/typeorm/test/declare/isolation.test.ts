import { Attribute, IdAttribute, Registry, Resource, Schema } from '@resourcery/core';
import { typeormStore } from '@resourcery/typeorm';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

import { serve } from '../../../router/test/support/serve';
import { creation, describeDriver } from '../support/data-sources';

@Resource('notes')
@Entity()
class Note {
  @IdAttribute() @PrimaryGeneratedColumn() id!: number;
  /** Only the column says that it is required. */
  @Attribute() @Column() text!: string;
}

const resources = [Note];
const statusOfEmptyNote = async ({ client }) =>
  (await client.post('/notes', creation('notes'))).status;

describeDriver('sqlite', 'what the store infers from an entity', ({ connect }) => {
  it('reaches only the router that uses the store', async () => {
    const store = typeormStore(await connect(resources));
    const together = await Promise.all([serve({ resources }), serve({ resources, store })]);
    const later = await serve({ resources });

    expect(await Promise.all([...together, later].map(statusOfEmptyNote))).toEqual([201, 422, 201]);
    expect(new Schema(Note).field('text').required).toBe(false);
    expect(new Registry(resources).get(Note).field('text').required).toBe(false);
  });

  it.each([
    ['drops the result of prepare', (store) => (classes) => void store.prepare(classes)],
    [
      'passes on a list of its own, later',
      (store) => async (classes) => {
        await new Promise(setImmediate);
        await store.prepare(classes.filter(Boolean));
      },
    ],
  ])('passes through a wrapper that %s', async (_, wrap) => {
    const inner = typeormStore(await connect(resources));
    const store = { prepare: wrap(inner), open: (schemas) => inner.open(schemas) };

    expect(await statusOfEmptyNote(await serve({ resources, store }))).toBe(422);
    expect(await statusOfEmptyNote(await serve({ resources }))).toBe(201);
  });
});
