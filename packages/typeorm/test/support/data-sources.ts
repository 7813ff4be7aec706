import { typeormStore } from '@resourcery/typeorm';
import { DataSource } from 'typeorm';

import { serve } from '../../../router/test/support/serve';
import { describeDatabase } from '../../../testing/test/support/databases';
import { optionsFor } from './derived-store';

const open = [];

afterAll(() => Promise.all(open.map((one) => one.isInitialized && one.destroy())));

function backendOf(database) {
  /** A DataSource on a new database that has the entities' tables. */
  async function connect(entities, options = {}) {
    const place = optionsFor(
      database.name === 'sqlite' ? 'sqlite::memory:' : await database.createUrl(),
    );

    const dataSource = new DataSource({ ...place, entities, synchronize: true, ...options });

    open.push(dataSource);

    // The tests' own SQL encloses names in double quotes.
    if (database.name === 'mariadb') {
      const query = dataSource.query.bind(dataSource);

      dataSource.query = (text, ...rest) => query(text.replaceAll('"', '`'), ...rest);
    }

    return dataSource.initialize();
  }

  /** Serves entities. `entities` adds some that are not resources, and `source` sets up the DataSource. */
  async function start(resources, { entities = [], source = {}, ...options } = {}) {
    const dataSource = await connect([...resources, ...entities], source);

    return {
      dataSource,
      ...(await serve({ resources, store: typeormStore(dataSource), ...options })),
    };
  }

  return { name: database.name, connect, start };
}

export function describeDriver(name, title, body) {
  describeDatabase(name, title, (database) => body(backendOf(database)));
}

/** Describes the same thing on SQLite, PostgreSQL and MariaDB. */
export function describeEachDriver(title, body) {
  for (const name of ['sqlite', 'postgres', 'mariadb']) describeDriver(name, title, body);
}

/** The document that creates a resource. */
export const creation = (type, attributes = {}, relationships = {}) => ({
  data: { type, attributes, relationships },
});

/** The document that changes a resource. */
export const change = (type, id, attributes = {}, relationships = {}) => ({
  data: { type, id: String(id), attributes, relationships },
});
