export type { SqlOperator, SqlSortKey } from './compile/extensions';
export { createTablesSql } from './mapping/create-tables-sql';
export type { CreateTablesSqlOptions } from './mapping/create-tables-sql';
export { mapping } from './mapping/mapping';
export type { JoinMapping, Mapping, MappingOptions } from './mapping/mapping';
export type { PoolOptions, SqlStoreOptions } from './options';
export { sqlStore } from './sql-store';
