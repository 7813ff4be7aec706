export { mapping } from './mapping/mapping';
export type { JoinMapping, Mapping, MappingOptions, SqlSortKey } from './mapping/mapping';
export type { PoolOptions, SqlOperator, SqlStoreOptions } from './options';
export { sqlStore } from './sql-store';
export { createTablesSql } from './tables/create-tables-sql';
export type { CreateTablesSqlOptions } from './tables/create-tables-sql';
