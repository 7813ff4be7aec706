import { createRouter } from '@resourcery/router';
import { testClient } from '@resourcery/testing';

import { checkOfficialSchema } from './official-schema';

const open = [];

afterAll(() => Promise.all(open.splice(0).map((router) => router.close())));

/**
 * Starts a router, closed when the test file ends, with a client that also checks each response
 * against the official JSON Schema. `errors` and `requests` collect what its observers hear.
 */
export async function serve(options) {
  const errors = [];
  const requests = [];

  const router = await createRouter({
    onError: (error, report) => errors.push({ error, ...report }),
    onRequest: (report) => requests.push(report),
    ...options,
  });

  open.push(router);

  async function fetch(request) {
    const response = await router.fetch(request);

    if (
      response.body &&
      response.headers.get('content-type').startsWith('application/vnd.api+json')
    ) {
      checkOfficialSchema(await response.clone().json());
    }

    return response;
  }

  return { router, client: testClient({ fetch }), errors, requests };
}

/** Linkage to one resource. */
export const one = (type, id) => ({ data: id === null ? null : { type, id: String(id) } });

/** Linkage to many resources of one type. */
export const many = (type, ...ids) => ({ data: ids.map((id) => ({ type, id: String(id) })) });

/** The ids of a response's primary data. */
export const idsOf = ({ body }) => body.data.map(({ id }) => id);

/** A response's included resources, as sorted `type/id`. */
export const includedOf = ({ body }) => body.included.map(({ type, id }) => `${type}/${id}`).sort();

/** A response's status, then the pointer, parameter or header of each error. */
export const faultsOf = ({ status, body }) => [
  status,
  ...(body.errors ?? []).map(({ source }) => Object.values(source ?? {})[0]),
];
