import type { SqlOperator } from './compile/extensions';
import type { KyselyInstance } from './drivers/kysely/pool';
import type { Mapping } from './mapping/mapping';

/** Settings for the connections that the store opens itself. */
export interface PoolOptions {
  /** The most connections to each server. The default is 10. */
  readonly size?: number;
  /** The milliseconds to wait for a connection, or for a busy SQLite file. The default is 5,000. */
  readonly wait?: number;
  /**
   * Whether to keep prepared statements on PostgreSQL connections. By default they are kept unless
   * a pooler such as PgBouncer is in between. `false` keeps no state at all.
   */
  readonly prepare?: boolean;
}

/** The options of `sqlStore`. It takes either `url` or `db`. */
export interface SqlStoreOptions {
  /** `sqlite:path`, `sqlite::memory:`, `postgres://…`, `mysql://…` or `mariadb://…`. */
  readonly url?: string;
  /** The application's own Kysely instance, which the store never destroys. */
  readonly db?: KyselyInstance;
  /** Standbys that take the reads which need not see the latest write. */
  readonly replicas?: readonly (string | KyselyInstance)[];
  /** Creates the tables that are missing. Those that exist are left as they are. */
  readonly createTables?: boolean;
  /** Table and column names, for the classes that do not use the defaults. */
  readonly mappings?: readonly Mapping[];
  /** The application's own filter operators, by name. */
  readonly operators?: Readonly<Record<string, SqlOperator>>;
  /** Sizes and waits for the connections. */
  readonly pool?: PoolOptions;
}
