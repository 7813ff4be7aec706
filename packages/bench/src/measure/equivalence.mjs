import { AssertionError } from 'node:assert';
import { isDeepStrictEqual } from 'node:util';

const keyOf = ({ type, id }) => `${type}/${id}`;

/** A resource without its links, its meta and the relationships that `compares` leaves out. */
function essenceOf(resource, compares) {
  const linkage = Object.entries(resource.relationships ?? {})
    .filter(([name]) => compares(name))
    .map(([name, { data }]) => [name, data && [data].flat().map(keyOf)]);

  return {
    key: keyOf(resource),
    attributes: resource.attributes,
    linkage: Object.fromEntries(linkage),
  };
}

function contentOf(text, compares) {
  const { data, included = [] } = JSON.parse(text);
  const essence = (resource) => essenceOf(resource, compares);

  return {
    data: Array.isArray(data) ? data.map(essence) : essence(data),
    included: included.map(essence).sort((a, b) => a.key.localeCompare(b.key)),
  };
}

/** Like `assert.deepEqual`, with the contender's name and a message of bearable length. */
export function assertSame(name, actual, expected) {
  if (isDeepStrictEqual(actual, expected)) return;

  const { message } = new AssertionError({ actual, expected, operator: 'deepStrictEqual' });

  throw new Error(`${name} does not answer as expected.\n${message.slice(0, 3000)}`);
}

/** Two documents hold the same resources, attributes and linkage, in whatever spelling. */
export function assertEquivalent(name, text, expected, compares = () => true) {
  assertSame(name, contentOf(text, compares), contentOf(expected, compares));
}

/** Two documents are the same to the byte. */
export function assertIdentical(name, text, expected) {
  if (text === expected) return;

  let index = 0;
  while (text[index] === expected[index]) index++;

  const around = (whole) => whole.slice(Math.max(0, index - 100), index + 100);

  throw new Error(
    `${name} and Resourcery differ at character ${index}.\n` +
      `${name}: ${around(text)}\nResourcery: ${around(expected)}`,
  );
}
