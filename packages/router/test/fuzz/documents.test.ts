import fc from 'fast-check';

import { describeEachStore } from '../../../testing/test/support/databases';
import {
  attribute,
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

const orAnything = (usual) => mostly(usual, awkwardValue, 15);
const membersOf = (entry) => fc.array(entry, { maxLength: 2 }).map(Object.fromEntries);

const identifier = orAnything(
  fc.oneof(
    pick([
      { type: 'samples', id: '1' },
      { type: 'samples', id: 2 },
      { type: 'labels', id: 'a' },
    ]),
    fc.record({ type: pick(['samples', 'labels']), id: awkwardText }),
    fc.record({ type: pick(['samples', '__proto__']), lid: oddName }),
  ),
);

const linkage = fc.oneof(identifier, fc.array(identifier, { maxLength: 2 }), fc.constant(null));

const fields = {
  attributes: orAnything(membersOf(mostly(attribute, fc.tuple(oddName, awkwardValue)))),
  relationships: orAnything(
    membersOf(
      fc.tuple(mostly(relationshipName, oddName), orAnything(fc.record({ data: linkage }))),
    ),
  ),
  meta: orAnything(fc.constant({})),
  links: orAnything(fc.constant({})),
};

const resource = (identity) =>
  orAnything(fc.record({ ...identity, ...fields }, { requiredKeys: Object.keys(identity) }));

const type = orAnything(fc.constant('samples'));
const created = fc.oneof(resource({ type }), resource({ type, id: awkwardValue }));
const updated = resource({ type, id: orAnything(fc.constant('2')) });
const document = (data) => fc.record({ data }).map(jsonText);

const operation = orAnything(
  fc.oneof(
    fc.record({ op: orAnything(fc.constant('add')), data: created }),
    fc.record({
      op: fc.constant('update'),
      data: updated,
      meta: mostly(fc.constant({}), fc.record({ ifMatch: awkwardValue })),
    }),
    fc.record({
      op: pick(['add', 'update', 'remove']),
      ref: orAnything(
        fc.record({
          type,
          id: mostly(fc.constant('2'), awkwardText),
          relationship: mostly(relationshipName, oddName),
        }),
      ),
      data: linkage,
    }),
    fc.record({
      op: fc.constant('add'),
      href: damaged(fc.constant('/samples/1/children'), [...'/%.?\u0000\ud800']),
      data: created,
    }),
  ),
);

describeEachStore('no document is a server error', (backend) => {
  let api;

  beforeAll(async () => (api = await serveSamples(backend)));

  test.each([
    ['new resources', 'POST', '/samples', document(created), [201, 400, 422]],
    ['changes', 'PATCH', '/samples/2', document(updated), [200, 400, 422]],
    ['linkage', 'PATCH', '/samples/2/relationships/labels', document(linkage), [204, 400, 404]],
    [
      'damaged JSON',
      'PATCH',
      '/samples/2',
      damaged(document(updated), [...'{}[]",:\\e-0 \u0000']),
      [400],
    ],
    [
      'bytes',
      'POST',
      '/samples',
      fc.array(fc.oneof(fc.nat(255), pick([0, 0x7b, 0xfe, 0xff]))).map(Buffer.from),
      [400],
    ],
    [
      'atomic operations',
      'POST',
      '/operations',
      fc.record({ 'atomic:operations': fc.array(operation, { maxLength: 2 }) }).map(jsonText),
      [200, 400, 404, 422],
    ],
  ])('%s', async (_name, method, url, bodies, expected) => {
    const headers = { 'content-type': 'application/json' };
    const statuses = await fuzz(api, bodies, (body) =>
      api.client.request(method, url, body, headers),
    );

    expect(statuses).toEqual(expect.arrayContaining(expected));
  });

  test('ids that are put', async () => {
    const statuses = await fuzz(api, awkwardText, (id) =>
      api.client.put(`/labels/${escaped(id)}`, { data: { type: 'labels', id } }),
    );

    expect(statuses).toContain(201);
  });
});
