/** Each relationship of the office as `[target, inverse, is a to-many]`. */
export const SHAPES = {
  teams: { members: ['people', 'team', true] },
  people: {
    team: ['teams', 'members'],
    desk: ['desks', 'user'],
    badge: ['badges', 'holder'],
    buddy: ['people', 'buddy'],
    manager: ['people', 'reports'],
    reports: ['people', 'manager', true],
    friends: ['people', 'friends', true],
    skills: ['skills', 'people', true],
  },
  desks: { user: ['people', 'desk'] },
  badges: { holder: ['people', 'badge'] },
  skills: { people: ['people', 'skills', true] },
};

const DEFAULTS = { teams: { name: null }, people: { name: null, age: 0, email: null } };

class Refusal extends Error {}

function refuseIf(condition) {
  if (condition) throw new Refusal();
}

/** The office as plain objects, in the form that `stateOf` gives. Each link is kept at both ends. */
export class OfficeModel {
  state = {};

  /** Applies all the steps or none, and answers which. */
  attempt(steps) {
    const before = structuredClone(this.state);

    try {
      for (const step of steps) this.apply(step);

      return true;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;

      this.state = before;

      return false;
    }
  }

  apply({ action, type, id, attributes = {}, links = {} }) {
    const key = `${type}/${id}`;

    if (action !== 'put') refuseIf(Boolean(this.state[key]) === (action === 'create'));

    const isNew = !this.state[key];
    const empty = Object.fromEntries(Object.keys(SHAPES[type]).map((name) => [name, []]));
    const row = (this.state[key] ??= { ...DEFAULTS[type], ...empty });

    if (action === 'delete') this.delete(type, id);
    if (action === 'put' && !isNew) Object.assign(row, DEFAULTS[type]);

    Object.assign(row, attributes);
    refuseIf(row.age < 0);

    for (const [name, ids] of Object.entries(action === 'put' ? { ...empty, ...links } : links)) {
      const dropped = action === 'remove' ? ids : action === 'add' ? [] : row[name];

      for (const other of dropped) this.unlink(type, id, name, other);
      for (const other of action === 'remove' ? [] : ids) this.link(type, id, name, other);
    }

    const names = this.all('teams').flatMap(({ name }) => name ?? []);

    refuseIf(new Set(names).size < names.length);
    refuseIf(this.all('badges').some(({ holder }) => holder.length === 0));
  }

  all(type) {
    return Object.entries(this.state).flatMap(([key, row]) => (key.startsWith(type) ? [row] : []));
  }

  delete(type, id) {
    const row = this.state[`${type}/${id}`];

    for (const badge of row.badge ?? []) this.delete('badges', badge);

    for (const name of Object.keys(SHAPES[type])) {
      for (const other of row[name]) this.unlink(type, id, name, other);
    }

    delete this.state[`${type}/${id}`];
  }

  ends(type, id, name, other) {
    const [target, inverse] = SHAPES[type][name];

    return [
      [type, id, name, other],
      [target, other, inverse, id],
    ];
  }

  unlink(...link) {
    for (const [type, id, name, other] of this.ends(...link)) {
      const row = this.state[`${type}/${id}`];

      if (row) row[name] = row[name].filter((held) => held !== other);
    }
  }

  link(...link) {
    for (const [type, id, name] of this.ends(...link)) {
      const row = this.state[`${type}/${id}`];
      const isToMany = SHAPES[type][name][2];

      refuseIf(!row);

      for (const former of isToMany ? [] : row[name]) this.unlink(type, id, name, former);
    }

    for (const [type, id, name, other] of this.ends(...link)) {
      const row = this.state[`${type}/${id}`];

      row[name] = [...new Set([...row[name], other])].sort();
    }
  }
}
