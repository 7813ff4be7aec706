// What the query language means, written over plain objects. It shares no code with any store.

const COMPLEMENTS = { ne: 'eq', nin: 'in', notlike: 'like', notilike: 'ilike' };
const EXACT_FIELDS = { price: (text) => Math.round(Number(text) * 100), serial: BigInt };

function compare(field, left, right) {
  const [first, second] = [left, right].map(EXACT_FIELDS[field] ?? ((value) => value));

  if (typeof first === 'string') return Buffer.compare(Buffer.from(first), Buffer.from(second));

  return Number(first > second) - Number(first < second);
}

function isLike([character, ...text], [token, ...pattern]) {
  if (token === undefined) return character === undefined;

  if (token === '%') {
    const rest = character === undefined ? [] : [character, ...text];

    return isLike(rest, pattern) || (rest.length > 0 && isLike(text, [token, ...pattern]));
  }

  if (character === undefined) return false;
  if (token === '\\') return character === pattern[0] && isLike(text, pattern.slice(1));

  return (token === '_' || token === character) && isLike(text, pattern);
}

const TEXT_TESTS = {
  exact: (text, operand) => text === operand,
  contains: (text, operand) => text.includes(operand),
  startswith: (text, operand) => text.startsWith(operand),
  endswith: (text, operand) => text.endsWith(operand),
  like: isLike,
};

const fold = (text) => Array.from(text, (letter) => letter.toUpperCase().toLowerCase()).join('');

function holdsForValue(field, value, op, val) {
  const equals = (other) =>
    value === null || other === null ? value === other : compare(field, value, other) === 0;

  if (op === 'eq') return equals(val);
  if (op === 'in') return val.some(equals);
  if (op === 'exists') return (value !== null) === val;
  if (value === null) return false;
  if (op === 'lt') return compare(field, value, val) < 0;
  if (op === 'lte') return compare(field, value, val) <= 0;
  if (op === 'gt') return compare(field, value, val) > 0;
  if (op === 'gte') return compare(field, value, val) >= 0;
  if (op === 'between') {
    return compare(field, value, val[0]) >= 0 && compare(field, value, val[1]) <= 0;
  }

  return op in TEXT_TESTS
    ? TEXT_TESTS[op](value, val)
    : TEXT_TESTS[op.slice(1)](fold(value), fold(val));
}

function holdsForRelatives(relatives, op, val) {
  const has = (id) => relatives.some((relative) => relative.id === id);

  if (op === 'in') return val.some(has);
  if (op === 'all') return val.every(has);
  if (op === 'size') return relatives.length === val;
  if (op === 'exists') return relatives.length > 0 === val;

  return relatives.some((relative) => passes(relative, val));
}

function holds(row, [field, ...rest], op, val) {
  const relatives = row.relatives[field];

  if (rest.length > 0) return relatives.some((relative) => holds(relative, rest, op, val));
  if (op in COMPLEMENTS) return !holds(row, [field], COMPLEMENTS[op], val);

  return relatives
    ? holdsForRelatives(relatives, op, val)
    : holdsForValue(field, row[field], op, val);
}

/** Whether a row passes a filter in the JSON spelling. Its `relatives` are lists, even for a to-one. */
export function passes(row, filter) {
  if (filter.and) return filter.and.every((part) => passes(row, part));
  if (filter.or) return filter.or.some((part) => passes(row, part));
  if (filter.not) return !passes(row, filter.not);

  return holds(row, filter.name.split('.'), filter.op, filter.val);
}

function valueAt(row, [field, ...rest]) {
  if (!row) return null;

  return rest.length > 0 ? valueAt(row.relatives[field][0], rest) : row[field];
}

/** Rows in the order of sort keys such as `-shop.name`. */
export function sorted(rows, keys) {
  return rows.toSorted((left, right) => {
    for (const key of [...keys, 'id']) {
      const path = key.replace('-', '').split('.');
      const [first, second] = [valueAt(left, path), valueAt(right, path)];

      const order =
        first === null || second === null
          ? Number(first === null) - Number(second === null)
          : compare(path.at(-1), first, second);

      if (order !== 0) return key.startsWith('-') ? -order : order;
    }

    return 0;
  });
}
