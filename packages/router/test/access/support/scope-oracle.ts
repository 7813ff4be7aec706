// Decides writes on plain objects, by the rule in docs/access.md. It shares no code with the router.
//
// A state is `{ rows: { [id]: { type, level } }, links: [[fromId, name, toId]] }`, with each link
// listed from both of its ends. A model is `{ [name]: { from, to, inverse, isToOne } }`.

const relativesOf = ({ links }, id, name) =>
  links.filter(([from, own]) => from === id && own === name).map(([, , to]) => to);

/** `mayLand` can veto a granting step's landing on a row. */
function passes(state, id, where, mayLand = (..._: unknown[]) => true, depth = 0, grants = true) {
  const holds = (part, isGranting = grants) => passes(state, id, part, mayLand, depth, isGranting);
  const [[key, value]] = Object.entries<never>(where);

  if (key === 'and') return (value as object[]).every((part) => holds(part));
  if (key === 'or') return (value as object[]).some((part) => holds(part));
  if (key === 'not') return !holds(value, !grants);
  if (key === 'id') return id === value;
  if (key === 'level') return state.rows[id].level === value;

  const { any, size } = value;
  const relatives = relativesOf(state, id, key);

  if (any === undefined) return relatives.length === size;

  return relatives.some(
    (relative) =>
      passes(state, relative, any, mayLand, depth + 1, grants) &&
      (!grants || mayLand(id, key, relative, any, depth)),
  );
}

function testsOnlyId(where) {
  const [[key, value]] = Object.entries<object & object[]>(where);

  if (key === 'and' || key === 'or') return value.every(testsOnlyId);

  return key === 'not' ? testsOnlyId(value) : key === 'id';
}

function applied(model, state, { type, id, level, name, change, members }) {
  const rows = { ...state.rows, [id]: { type, level: level ?? state.rows[id].level } };
  let { links } = state;

  const unlink = (from, own, to?) => {
    const isEnd = (one, other) => one === from && (to === undefined || other === to);

    links = links.filter(
      ([start, by, end]) =>
        !(by === own && isEnd(start, end)) && !(by === model[own].inverse && isEnd(end, start)),
    );
  };

  if (change === 'replace') unlink(id, name);

  for (const member of members) {
    const { inverse } = model[name];

    unlink(id, name, member);
    if (change === 'remove') continue;
    if (model[inverse].isToOne) unlink(member, inverse);

    links = [...links, [id, name, member], [member, inverse, id]];
  }

  return { rows, links };
}

/**
 * The state after a write, whether the write is allowed, and whether it would be if it could serve
 * as its own proof. `created` has the ids that the request has made, this write's too.
 */
export function decide(model, scopes, before, write, created) {
  const after = applied(model, before, write);
  const keysOf = (state, id) =>
    Object.keys(model)
      .filter((name) => model[name].isToOne)
      .map((name) => relativesOf(state, id, name))
      .join('|');

  const changed = Object.keys(after.rows).filter(
    (id) => id === write.id || keysOf(before, id) !== keysOf(after, id),
  );
  const scopeOf = (id) => scopes[after.rows[id].type][id in before.rows ? 'update' : 'create'];

  const mayLandFor = (checked) => (parent, name, row, filter, depth) => {
    const passedBefore =
      relativesOf(before, parent, name).includes(row) && passes(before, row, filter);

    if (depth === 0) return row !== checked || testsOnlyId(filter) || passedBefore;

    return (
      !changed.includes(row) ||
      passedBefore ||
      (created.includes(parent) &&
        relativesOf(after, parent, name).every((member) => changed.includes(member)))
    );
  };

  const mayStart = changed.every((id) => !(id in before.rows) || passes(before, id, scopeOf(id)));

  return {
    after,
    isAllowed: mayStart && changed.every((id) => passes(after, id, scopeOf(id), mayLandFor(id))),
    isAllowedAsOwnProof: mayStart && changed.every((id) => passes(after, id, scopeOf(id))),
  };
}
