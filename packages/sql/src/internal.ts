// The engine, for the TypeORM store. It is not public API, and may change in any release.
// Nothing here may import a driver's pool, or a bundler would look for drivers that are not installed.

export { Catalog } from './catalog/catalog';
export type { ColumnInfo, ExistingTables } from './catalog/introspection';
export { idTypeOf } from './catalog/keys';
export type { ClassColumns, JoinKey, JoinSide, ResourceTable, TableColumn } from './catalog/table';
export { createCodec, identity, withConverter } from './codecs/codec';
export type { Codec, Converter } from './codecs/codec';
export { LOCAL_TIME } from './codecs/datetimes';
export type { TimeZone } from './codecs/datetimes';
export { decimalDecoder, storedKindOf } from './codecs/decoders';
export type { StoredKind } from './codecs/decoders';
export type { Assignment } from './compile/assignments';
export { Compiler } from './compile/compiler';
export { columnSql } from './compile/fragments';
export type { SqlRow } from './compile/row-reader';
export type { Statement } from './compile/statement';
export type { Dialect, DialectName, DriverError, TextQuery } from './dialects/dialect';
export { DIALECTS } from './dialects/dialects';
export { identifyMysql } from './dialects/mysql/introspect';
export { codecFor } from './dialects/type-table';
export { mysqlOverrides } from './drivers/mysql/settings';
export { OWN_THREAD, killIfPresent } from './drivers/mysql/threads';
export type { Overrides } from './drivers/overrides';
export { OLDEST_VERSIONS, checkPeerVersion } from './drivers/peer-versions';
export { bigintAsNumber, throwUnavailable } from './drivers/pool';
export type { PooledConnection, Result } from './drivers/pool';
export { cancelStatement } from './drivers/postgres/pg-internals';
export { HAS_EXACT_OUTPUT, applySettings } from './drivers/postgres/settings';
export { addMatchFunction } from './drivers/sqlite/match-function';
export { ignore, within } from './drivers/timeouts';
export { extensionsOf } from './mapping/names';
export { textQueryOf } from './session/executor';
export type { Executor } from './session/executor';
export type { WriteTarget } from './session/failures';
export { SqlOperations } from './session/operations';
export { Server } from './session/server';
export { START_UP, Servers } from './session/servers';
