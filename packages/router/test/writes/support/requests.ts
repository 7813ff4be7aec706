import { serve } from '../../support/serve';

/** A resource object. Values with a `data` member are relationships, and the rest attributes. */
export function resource(type, fields = {}) {
  const { id, lid, ...rest } = fields;
  const data = { type, id: id === undefined ? undefined : String(id), lid };

  for (const [name, value] of Object.entries(rest)) {
    const member = value?.data === undefined ? 'attributes' : 'relationships';

    data[member] = { ...data[member], [name]: value };
  }

  return data;
}

export const add = (type, fields) => ({ op: 'add', data: resource(type, fields) });

export const update = (type, fields) => ({ op: 'update', data: resource(type, fields) });

export const remove = (type, id) => ({ op: 'remove', ref: { type, id: String(id) } });

/** The primary data of each result of an atomic response. */
export const resultsOf = ({ body }) => body['atomic:results'].map(({ data }) => data);

/** The code of each error in a response, after its status. */
export const codesOf = ({ status, body }) => [
  status,
  ...(body.errors ?? []).map(({ code }) => code),
];

/** How many responses have each status. */
export function tally(responses) {
  const counts = {};

  for (const { status } of responses) counts[status] = (counts[status] ?? 0) + 1;

  return counts;
}

/** Sends `count` requests at once. */
export const atOnce = (count, send) =>
  Promise.all(Array.from({ length: count }, (_, n) => send(n)));

function succeeded(response, errors) {
  if (response.status >= 400) throw errors.at(-1)?.error ?? new Error(response.text);

  return response;
}

/** Like `serve`, with short forms of the usual requests. */
export async function serveWrites(options) {
  const served = await serve(options);
  const { client, errors } = served;

  const read = async (url) => succeeded(await client.get(url), errors).body.data;
  const urlOf = (type, id) => `/${type}/${encodeURIComponent(id)}`;

  const post = (type, fields, headers) =>
    client.post(`/${type}`, { data: resource(type, fields) }, headers);

  return {
    ...served,
    post,
    patch: (type, id, fields, headers) =>
      client.patch(urlOf(type, id), { data: resource(type, { id, ...fields }) }, headers),
    put: (type, id, fields, headers) =>
      client.put(urlOf(type, id), { data: resource(type, { id, ...fields }) }, headers),

    /** Opens the pool's connections. Else the first request of a race ends before the rest begin. */
    warmUp: (type) => atOnce(20, () => client.get(`/${type}`)),

    /** Creates a resource that a test needs, and gives its id. */
    create: async (type, fields) => succeeded(await post(type, fields), errors).body.data.id,
    attributesOf: async (type, id) => (await read(urlOf(type, id))).attributes,
    exists: async (type, id) => (await client.get(urlOf(type, id))).status === 200,

    /** The ids of a to-many's members, or the id in a to-one. */
    async linked(type, id, name) {
      const data = await read(`${urlOf(type, id)}/relationships/${name}`);

      return Array.isArray(data) ? data.map((member) => member.id) : (data?.id ?? null);
    },
  };
}
