import fc from 'fast-check';

import { FRAGMENT, LETTERS, VALUES } from './market';

const TEXT_OPERATORS = ['contains', 'startswith', 'endswith'].flatMap((op) => [op, `i${op}`]);

const PATTERN = fc
  .array(
    fc.oneof(
      { arbitrary: fc.constantFrom('%', '%', '_'), weight: 2 },
      fc.constantFrom(...LETTERS).map((letter) => letter.replace(/[%_\\]/, '\\$&')),
    ),
    { maxLength: 4 },
  )
  .map((tokens) => tokens.join(''));

const condition = (names, ops, val) =>
  fc.record({ name: fc.constantFrom(...names), op: fc.constantFrom(...ops), val });

function comparisons(names, value) {
  return fc.oneof(
    condition(names, ['eq', 'ne'], fc.option(value)),
    condition(names, ['lt', 'lte', 'gt', 'gte'], value),
    condition(names, ['in', 'nin'], fc.array(fc.option(value), { maxLength: 4 })),
    condition(names, ['between'], fc.tuple(value, value)),
    condition(names, ['exists'], fc.boolean()),
  );
}

function onText(...names) {
  return fc.oneof(
    comparisons(names, VALUES.name),
    condition(names, TEXT_OPERATORS, FRAGMENT),
    condition(names, ['iexact'], VALUES.name),
    condition(names, ['like', 'ilike', 'notlike', 'notilike'], PATTERN),
  );
}

const IDS = fc.array(fc.integer({ min: 1, max: 7 }), { maxLength: 2 });

const onAttributes = (prefix) =>
  fc.oneof(...Object.entries(VALUES).map(([name, value]) => comparisons([prefix + name], value)));

/** A filter on items, in the JSON spelling. */
export const FILTER = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: tie('leaf'), weight: 5 },
    fc.record({ not: tie('filter') }),
    fc.record({ and: fc.array(tie('filter'), { maxLength: 2 }) }),
    fc.record({ or: fc.array(tie('filter'), { maxLength: 3 }) }),
    condition(['shop.items', 'labels.items'], ['any'], tie('filter')),
  ),
  leaf: fc.oneof(
    { arbitrary: onText('name'), weight: 4 },
    { arbitrary: onAttributes(''), weight: 4 },
    onText('shop.name', 'shop.parent.name', 'labels.name', 'shop.items.name'),
    onAttributes('shop.items.'),
    condition(['shop', 'labels', 'shop.parent'], ['in', 'nin'], IDS),
    fc.oneof(
      condition(['labels'], ['all'], IDS),
      condition(['labels', 'shop.items'], ['size'], fc.nat(9)),
      condition(['shop', 'labels', 'shop.parent'], ['exists'], fc.boolean()),
      condition(['shop'], ['has'], onText('name', 'parent.name')),
    ),
  ),
})).filter;

const literal = (value) =>
  typeof value === 'string'
    ? `'${value.replaceAll('\\', '\\\\').replaceAll("'", "''")}'`
    : String(value);

/** Writes a filter as query parameters, in a spelling that can express it. */
export function spell(filter, spelling, family = 'filter') {
  const { name, op, val } = filter;
  const values = [val].flat();

  if (spelling === 'json' || !name || op === 'any' || op === 'has') {
    return [[family, JSON.stringify(filter)]];
  }

  if (spelling === 'prefix' || values.length === 0 || values.includes(null)) {
    const operand = Array.isArray(val) ? `[${val.map(literal).join()}]` : literal(val);

    return [[`${family}[${name}]`, `${op}:${operand}`]];
  }

  const key = `${family}[${name}][${op}]${Array.isArray(val) ? '[]' : ''}`;

  return values.map((value) => [key, String(value)]);
}
