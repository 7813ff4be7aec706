import Sqlite from 'better-sqlite3';
import {
  CamelCasePlugin,
  Kysely,
  MysqlDialect,
  ParseJSONResultsPlugin,
  PostgresDialect,
  SqliteDialect,
} from 'kysely';
import mysql from 'mysql2';
import pg from 'pg';

const instances: Kysely<object>[] = [];

afterAll(() => Promise.all(instances.splice(0).map((db) => db.destroy())));

function dialectOn(url: string) {
  if (url.startsWith('sqlite:')) {
    return new SqliteDialect({ database: new Sqlite(url.slice(7)).defaultSafeIntegers() });
  }

  if (url.startsWith('mysql:')) {
    const pool = mysql.createPool({ uri: url, timezone: '-08:00', decimalNumbers: true });

    return new MysqlDialect({ pool: pool as never });
  }

  const getTypeParser = (oid: number) => (oid === pg.types.builtins.TEXT ? String : parseFloat);

  return new PostgresDialect({
    pool: new pg.Pool({ connectionString: url, types: { getTypeParser } as never }),
  });
}

/** An application's Kysely instance, with plugins and driver settings that change what it reads. */
export function kyselyOn(url: string, options = {}) {
  const plugins = [new CamelCasePlugin({ upperCase: true }), new ParseJSONResultsPlugin()];
  const db = new Kysely<object>({ dialect: dialectOn(url), plugins, ...options });

  instances.push(db);

  return db;
}
