import { Registry, type Class } from '@resourcery/core';
import type { Connection, Query, Session, Store, Values } from '@resourcery/store';
import { ALL, filterFromWhere, sortFromText } from '@resourcery/store/internal';

export const READ = { writes: false, primary: false, timeout: 30_000 };
export const WRITE = { writes: true, primary: true, timeout: 30_000 };

const opened: Connection[] = [];

afterAll(() => Promise.all(opened.splice(0).map((connection) => connection.close())));

export type Opened = Awaited<ReturnType<typeof open>>;

/** Opens a store until the end of the test file, with shorthands for its sessions. */
export async function open(store: Store, classes: readonly Class[]) {
  await store.prepare?.(classes);

  const registry = new Registry(classes);
  const connection = await store.open(registry.schemas);
  const vocabulary = { ...connection, isTrusted: true };

  opened.push(connection);

  async function write<Result>(work: (session: Session) => Promise<Result>) {
    const session = await connection.begin(WRITE);

    try {
      const result = await work(session);
      await session.commit();

      return result;
    } finally {
      await session.rollback();
    }
  }

  function query(type: string, where?: object, sort = ''): Query {
    const schema = registry.get(type);

    return {
      schema,
      filter: where ? filterFromWhere(schema, where, vocabulary) : ALL,
      sort: sortFromText(schema, sort, vocabulary),
    };
  }

  const find = async (asked: Query) => (await connection.begin(READ)).find(asked);

  return {
    connection,
    schema: (type: string) => registry.get(type),
    write,
    query,
    find,
    rows: (type: string, where?: object, sort?: string) => find(query(type, where, sort)),
    ids: async (type: string, where?: object, sort?: string) =>
      (await find(query(type, where, sort))).map(({ id }) => id),
    insert: (type: string, values: Values = {}, id?: string) =>
      write((session) => session.insert(id, { schema: registry.get(type), values })),
  };
}
