import {
  Attribute,
  IdAttribute,
  Resource,
  Schema,
  ToMany,
  ToOne,
  unchecked,
  validateDocument,
} from '@resourcery/core';
import { Type } from 'class-transformer';
import fc from 'fast-check';

import { make } from '../support/blog';

const RUNS = { seed: 20_240_408, numRuns: 300 };

class Stamp {
  by!: string;
  @Type(() => Date) at!: Date;
}

@Resource('nodes')
class Node {
  @IdAttribute() id!: string;
  @Attribute({ type: 'string' }) string: unknown;
  @Attribute({ type: 'integer' }) integer: unknown;
  @Attribute({ type: 'number' }) number: unknown;
  @Attribute({ type: 'boolean' }) boolean: unknown;
  @Attribute({ type: 'datetime' }) datetime: unknown;
  @Attribute({ type: 'date' }) date: unknown;
  @Attribute({ type: 'uuid' }) uuid: unknown;
  @Attribute({ type: 'bigint' }) bigint: unknown;
  @Attribute({ type: 'decimal' }) decimal: unknown;
  @Attribute({ type: 'json' }) json: unknown;
  @Attribute({ type: ['on', 'off'] }) choice: unknown;
  @Attribute({ type: ['datetime'] }) array: unknown;
  @Attribute({ type: () => Stamp }) object: unknown;
  @ToOne(() => Node) next: Node | null = null;
  @ToMany(() => Node) edges: Node[] = [];
}

@Resource('leaves')
class Leaf extends Node {}

const { serializer, deserializer } = new Schema(Node);

/** Any UTF-16 at all, weighted towards what JSON has to escape. */
const anyString = fc.string({
  unit: fc.oneof(
    fc.constantFrom('"', '\\', '\n', '\u0000', '\u2028', '\ud83c', '\udfb8', '${', '/'),
    fc.nat(0xffff).map((code) => String.fromCharCode(code)),
  ),
});

const instant = fc.date({
  min: new Date('0001-01-01T00:00:00Z'),
  max: new Date('9999-12-31T23:59:59.999Z'),
  noInvalidDate: true,
});

const TYPES = {
  string: anyString,
  integer: fc.maxSafeInteger(),
  number: fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  boolean: fc.boolean(),
  datetime: instant,
  date: instant.map((date) => date.toISOString().slice(0, 10)),
  uuid: fc.uuid(),
  bigint: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  decimal: fc.tuple(fc.bigInt(-(10n ** 30n), 10n ** 30n), fc.nat()).map((parts) => parts.join('.')),
  json: fc.json({ maxDepth: 3 }).map((text) => JSON.parse(text)),
  choice: fc.constantFrom('on', 'off'),
  array: fc.array(instant, { maxLength: 3 }),
  object: fc.record({ by: anyString, at: instant }).map((values) => make(Stamp, values)),
};

/** Every attribute has a value or null, or some are undefined. */
const values = fc
  .boolean()
  .chain((isComplete) =>
    fc.record(
      Object.fromEntries(
        Object.entries(TYPES).map(([name, type]) => [name, fc.option<unknown>(type)]),
      ),
      isComplete ? {} : { requiredKeys: [] },
    ),
  );

function graphs(id: fc.Arbitrary<string>) {
  const node = fc.record({
    id,
    values,
    isLeaf: fc.boolean(),
    next: fc.option(fc.nat()),
    edges: fc.array(fc.nat(), { maxLength: 4 }),
  });

  return fc
    .uniqueArray(node, { minLength: 1, maxLength: 5, selector: (one) => one.id })
    .map((plans) => {
      const nodes = plans.map((plan) =>
        make(plan.isLeaf ? Leaf : Node, { ...plan.values, id: plan.id }),
      );
      const at = (index: number) => nodes[index % nodes.length]!;

      plans.forEach(({ next, edges }, index) => {
        at(index).next = next === null ? null : at(next);
        at(index).edges = edges.map(at);
      });

      return nodes;
    });
}

/** Every path of up to four steps, which reaches all that a graph of five can. */
const everywhere = Array.from({ length: 16 }, (_, bits) =>
  unchecked([0, 1, 2, 3].map((bit) => ((bits >> bit) & 1 ? 'next' : 'edges')).join('.')),
);

test('reading a serialized graph gives the graph, with its cycles and every type of value', () => {
  const ids = fc.string({ unit: 'grapheme', minLength: 1 }).filter((id) => !id.includes('\u0000'));

  fc.assert(
    fc.property(graphs(ids), (nodes) => {
      const document = serializer.serialize(nodes[0]!, { include: everywhere });

      expect(validateDocument(document, 'response')).toEqual([]);
      expect(deserializer.read(document)).toEqual(nodes[0]);
      expect(deserializer.read(JSON.parse(serializer.stringify(nodes)))).toEqual(nodes);
      expect(
        deserializer.read(serializer.serialize(nodes)).map((node) => node instanceof Leaf),
      ).toEqual(nodes.map((node) => node instanceof Leaf));
    }),
    RUNS,
  );
});

test('stringify writes what serialize gives, for any string and any options', () => {
  const options = fc.record(
    {
      include: fc.subarray(everywhere),
      fields: fc.record({
        nodes: fc.subarray([...Object.keys(TYPES), 'next', 'edges'].map(unchecked)),
      }),
      baseUrl: anyString,
      meta: fc.record({ note: anyString }),
      links: fc.record({ self: anyString }),
    },
    { requiredKeys: [] },
  );

  fc.assert(
    fc.property(graphs(anyString), options, fc.boolean(), (nodes, chosen, isList) => {
      const data = isList ? nodes : nodes[0]!;
      const text = serializer.stringify(data, chosen);

      // Through UTF-8, where half of a surrogate pair survives only if it is escaped.
      expect(JSON.parse(Buffer.from(text).toString())).toEqual(serializer.serialize(data, chosen));
    }),
    RUNS,
  );
});

test('the two agree when an attribute holds something other than its type', () => {
  const anything = fc.oneof(...Object.values<fc.Arbitrary<unknown>>(TYPES), fc.double(), fc.date());

  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(TYPES)), anything, (name, value) => {
      const node = make(Node, { id: '1', [name]: value });

      expect(JSON.parse(serializer.stringify(node))).toEqual(serializer.serialize(node));
    }),
    { ...RUNS, numRuns: 3000 },
  );
});

describe('a datetime is written as toISOString writes it', () => {
  const written = (datetime: Date) => serializer.attributes({ datetime } as Node).datetime;

  test('for any instant', () => {
    fc.assert(
      fc.property(
        fc.oneof(instant, fc.date({ noInvalidDate: true })),
        (date) => written(date) === date.toISOString(),
      ),
      { ...RUNS, numRuns: 20_000 },
    );
  });

  test('on both sides of every month of a 400-year cycle', () => {
    const edges = Array.from({ length: 4800 }, (_, month) => Date.UTC(1800, month)).flatMap(
      (time) => [new Date(time - 1), new Date(time)],
    );

    expect(edges.map(written)).toEqual(edges.map((date) => date.toISOString()));
  });
});
