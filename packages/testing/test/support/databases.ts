import { randomUUID } from 'node:crypto';
import { join } from 'node:path';

import { sqlStore, type SqlStoreOptions } from '@resourcery/sql';
import { memoryStore, type Store } from '@resourcery/store';
import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';

export type DatabaseName = 'sqlite' | 'postgres' | 'mariadb';

export interface Database {
  readonly name: DatabaseName;
  /** The URL of a new, empty database. */
  createUrl(): Promise<string>;
  /** A store on a new database, which makes its own tables. */
  createStore(options?: Partial<SqlStoreOptions>): Promise<Store>;
}

/** What the TypeORM store lacks, and why. */
const NOT_IN_TYPEORM = {
  'polymorphic relationships': 'a TypeORM relation leads to one table',
  'private to-many': 'TypeORM refuses an entity whose relation is an array in a private field',
  'redeclared columns': "a TypeORM subclass keeps its parent's column and constraints",
  'server process': 'the test server has no TypeORM entities',
};

const NOT_IN_TYPEORM_ON_SQLITE = {
  ...NOT_IN_TYPEORM,
  'reads beside a write': 'TypeORM has one connection to SQLite, so a read waits for a write',
};

export type Feature = keyof typeof NOT_IN_TYPEORM_ON_SQLITE;

export interface Backend {
  readonly name: DatabaseName | 'memory' | `typeorm-${DatabaseName}`;
  /** The database under the store. */
  readonly database?: DatabaseName;
  /** Why the store cannot run tests of a feature, for each one that it cannot. */
  readonly lacks: Partial<Record<Feature, string>>;
  /** A store with nothing in it. Without polymorphic relationships, each has only its first target. */
  createStore(): Promise<Store>;
}

const servers: Record<string, { url?: string; absence?: string }> = JSON.parse(
  process.env.RESOURCERY_TEST_SERVERS ?? '{}',
);

/** Runs SQL straight on a database, and gives the rows of its last statement. */
export async function runSql(url: string, text: string): Promise<Record<string, unknown>[]> {
  if (url.startsWith('sqlite:')) {
    const database = new Sqlite(url.slice('sqlite:'.length));

    try {
      if (/^\s*(select|pragma|explain)/i.test(text)) return database.prepare(text).all() as [];

      database.exec(text);

      return [];
    } finally {
      database.close();
    }
  }

  if (url.startsWith('postgres')) {
    const client = new pg.Client(url);
    await client.connect();

    return [await client.query(text).finally(() => client.end())].flat().at(-1)!.rows;
  }

  const connection = await mysql.createConnection({ uri: url, multipleStatements: true });

  // As on the other two, double quotes enclose a name.
  await connection.query("set sql_mode = concat(@@sql_mode, ',ANSI_QUOTES')");

  const [rows] = await connection.query(text).finally(() => connection.end());

  return /^\s*(select|show|explain|analyze)/i.test(text) ? (rows as []) : [];
}

async function createUrl(name: DatabaseName, server = servers[name]!.url!): Promise<string> {
  const fresh = `db_${randomUUID().replaceAll('-', '')}`;

  if (name === 'sqlite') return `sqlite:${join(server, `${fresh}.db`)}`;

  if (name === 'mariadb') {
    await runSql(server, `create database ${fresh}`);

    return server.replace(/\w+$/, fresh);
  }

  // A schema is as separate as a database, without a copy of 7 MB of catalogue.
  await runSql(server, `create schema ${fresh}`);

  return `${server}?options=${encodeURIComponent(`-c search_path=${fresh}`)}`;
}

function databaseNamed(name: DatabaseName): Database {
  return {
    name,
    createUrl: () => createUrl(name),
    createStore: async (options) =>
      sqlStore({ url: await createUrl(name), createTables: true, ...options } as SqlStoreOptions),
  };
}

/** Describes something that needs a server, or reports why it is skipped. */
export function describeIfAvailable(name: string, title: string, body: () => void): void {
  const absence = servers[name] ? servers[name].absence : 'the global setup did not run';

  if (absence === undefined) {
    describe(`${title} (${name})`, body);
  } else if (process.env.RESOURCERY_REQUIRE_DATABASES === '1') {
    test(`${title} (${name})`, () => {
      throw new Error(`${name} is required, and is not available: ${absence}`);
    });
  } else {
    describe.skip(`${title} (${name}: ${absence})`, body);
  }
}

/** Describes something on one SQL database. */
export function describeDatabase(
  name: DatabaseName,
  title: string,
  body: (database: Database) => void,
): void {
  describeIfAvailable(name, title, () => body(databaseNamed(name)));
}

/** Describes the same thing on SQLite, PostgreSQL and MariaDB. */
export function describeEachDatabase(title: string, body: (database: Database) => void): void {
  for (const name of ['sqlite', 'postgres', 'mariadb'] as const) {
    describeDatabase(name, title, body);
  }
}

function typeormOn(database: DatabaseName): Backend {
  const name = `typeorm-${database}` as const;

  return {
    name,
    database,
    lacks: database === 'sqlite' ? NOT_IN_TYPEORM_ON_SQLITE : NOT_IN_TYPEORM,

    async createStore(options?: Partial<SqlStoreOptions>) {
      // TypeORM is slow to load, and many test files never need it.
      const { derivedStore } = jest.requireActual('../../../typeorm/test/support/derived-store');

      return derivedStore(await createUrl(database, servers[name]!.url), options);
    },
  };
}

/** To add a database for TypeORM, list it here, in `optionsFor` and in the global setup. */
const BACKENDS: readonly Backend[] = [
  { name: 'memory', lacks: {}, createStore: async () => memoryStore() },
  ...(['sqlite', 'postgres', 'mariadb'] as const).map((database) => ({
    ...databaseNamed(database),
    database,
    lacks: {},
  })),
  ...(['sqlite', 'postgres', 'mariadb'] as const).map(typeormOn),
];

/** Describes the same thing on the memory store, and on the SQL and TypeORM stores' databases. */
export function describeEachStore(
  title: string,
  body: (backend: Backend) => void,
  { needs }: { needs?: Feature } = {},
): void {
  for (const backend of BACKENDS) {
    const reason = needs && backend.lacks[needs];

    if (reason) describe.skip(`${title} (${backend.name}: ${reason})`, () => body(backend));
    else describeIfAvailable(backend.name, title, () => body(backend));
  }
}

/** `test`, or if there is a reason, a `test.skip` that adds it to the title. */
export function testUnless(reason: string | false | undefined) {
  if (!reason) return test;

  const withReason = (declare) => (title, body) => declare(`${title} (${reason})`, body);

  return Object.assign(withReason(test.skip), { each: (rows) => withReason(test.skip.each(rows)) });
}
