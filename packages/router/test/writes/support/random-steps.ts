import { many, one } from '../../support/serve';
import { SHAPES } from './office-model';
import { resource } from './requests';

const TYPES = [...Object.keys(SHAPES), 'people', 'people', 'people'];
const IDS = [1, 2, 3, 4];
const VALUES = {
  teams: { name: ['Red', 'Blue', 'Green', 'Grey', null] },
  people: { name: ['Ann', 'Bob', null], age: [1, 2, 3, 4, 5, -1] },
};

/** Picks from a list, in an order that the seed alone decides. */
export function pickerFor(seed) {
  let state = seed * 7919;

  return (choices) => {
    state = (state * 48271) % 2147483647;

    return choices[Math.floor((state / 2147483647) * choices.length)];
  };
}

/** One write to the office, in the form that `OfficeModel` takes. */
export function randomStep(pick, { state }, canPut) {
  const type = pick(TYPES);
  const id = pick(IDS);
  const names = Object.keys(SHAPES[type]);
  const toManys = names.filter((name) => SHAPES[type][name][2]);

  // Mostly a step that can succeed, so that the office fills up.
  const changes = ['update', 'update', 'update', 'replace', 'replace', 'delete', canPut && 'put'];
  const action = pick(
    (Boolean(state[`${type}/${id}`]) === pick([...Array(9).fill(true), false])
      ? [...changes, ...(toManys.length > 0 ? ['add', 'add', 'remove'] : [])]
      : ['create', canPut && 'put']
    ).filter(Boolean),
  );

  const isLinkage = ['replace', 'add', 'remove'].includes(action);
  const step = { action, type, id, attributes: {}, links: {} };

  if (action === 'delete') return step;

  for (const [name, values] of Object.entries(isLinkage ? {} : (VALUES[type] ?? {}))) {
    if (pick([true, false])) step.attributes[name] = pick(values);
  }

  for (let count = isLinkage ? 1 : pick([0, 1, 1, 2, 3]); count > 0; count--) {
    const name = pick(action === 'add' || action === 'remove' ? toManys : names);
    const [target, , isToMany] = SHAPES[type][name];
    const likely = IDS.filter(
      (other) => state[`${target}/${other}`] || pick(IDS) + pick(IDS) === 2,
    );
    const size = likely.length === 0 ? 0 : pick(isToMany ? [0, 1, 2, 3] : [0, 1, 1, 1]);

    step.links[name] = Array.from({ length: size }, () => pick(likely));
  }

  // A write that sets both ends of a link to oneself can contradict itself.
  if (action === 'put' || (step.links.manager && step.links.reports)) {
    for (const name of ['manager', 'reports'].filter((name) => step.links[name])) {
      step.links[name] = step.links[name].filter((other) => other !== id);
    }
  }

  return step;
}

/** A step as `[method, url, data]`. */
function requestFor({ action, type, id, attributes, links }) {
  const url = `/${type}/${id}`;

  const relationships = Object.entries(links).map(([name, ids]) => {
    const [target, , isToMany] = SHAPES[type][name];

    return [name, isToMany ? many(target, ...ids) : one(target, ids[0] ?? null)];
  });

  const data = resource(type, { id, ...attributes, ...Object.fromEntries(relationships) });

  if (action === 'create') return ['POST', `/${type}`, data];
  if (action === 'delete') return ['DELETE', url];
  if (action === 'update' || action === 'put') {
    return [action === 'put' ? 'PUT' : 'PATCH', url, data];
  }

  const [[name, linkage]] = relationships;
  const method = { add: 'POST', remove: 'DELETE', replace: 'PATCH' }[action];

  return [method, `${url}/relationships/${name}`, linkage.data];
}

/** Sends one step to its own URL, or several as a batch. */
export function send(client, steps) {
  const requests = steps.map(requestFor);
  const [[method, url, data]] = requests;
  const codes = { POST: 'add', PATCH: 'update', DELETE: 'remove' };

  return requests.length === 1
    ? client.request(method, url, data === undefined ? undefined : { data })
    : client.operations(requests.map(([verb, href, data]) => ({ op: codes[verb], href, data })));
}
