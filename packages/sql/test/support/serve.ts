import type { Class } from '@resourcery/core';
import { createRouter, type Router, type RouterOptions } from '@resourcery/router';
import { sqlStore, type SqlStoreOptions } from '@resourcery/sql';
import { testClient } from '@resourcery/testing';

const routers: Router[] = [];

afterAll(() => Promise.all(routers.splice(0).map((router) => router.close())));

export type Api = Awaited<ReturnType<typeof serve>>;

/** Serves classes from a database until the end of the test file. */
export async function serve(
  resources: Class[],
  store: SqlStoreOptions,
  options?: Partial<RouterOptions>,
) {
  const router = await createRouter({
    resources,
    store: sqlStore(store),
    onError() {},
    ...options,
  });
  const client = testClient(router);

  routers.push(router);

  return {
    ...client,
    close: () => router.close(),
    create: (type: string, attributes: object, rest?: object) =>
      client.post(`/${type}`, { data: { type, attributes, ...rest } }),

    async ids(url: string) {
      const { body } = await client.get<{ id: string }[]>(url);

      return body.data?.map(({ id }) => id) ?? body.errors;
    },

    attributes: async (url: string) =>
      (await client.get<{ attributes: Record<string, unknown> }>(url)).body.data?.attributes,
  };
}
