/** Wraps a store so that `calls` lists what its sessions are asked, and how many rows they give. */
export function watchStore(store) {
  const calls = [];

  const watchSession = (session) =>
    new Proxy(session, {
      get(target, method) {
        if (typeof target[method] !== 'function') return target[method];

        return async (...args) => {
          const result = await target[method](...args);

          calls.push({ method, args, rows: Array.isArray(result) ? result.length : 0 });

          return result;
        };
      },
    });

  return {
    calls,

    /** The properties that each update since the last look has written. */
    takeUpdates: () =>
      calls
        .splice(0)
        .filter(({ method }) => method === 'update')
        .map(({ args: [, { schema, values }] }) => `${schema.type}: ${Object.keys(values).sort()}`),

    store: {
      async open(schemas) {
        const connection = await store.open(schemas);

        return {
          layout: connection.layout,
          begin: async (options) => watchSession(await connection.begin(options)),
          close: () => connection.close(),
        };
      },
    },
  };
}
