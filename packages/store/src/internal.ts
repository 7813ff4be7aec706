// What the other Resourcery packages share with this one. It is not public API, and may change in any release.

export { checkTypes } from './contract/check-storable';
export { Mutex } from './memory/mutex';
export { checkSupportedTypes, unsupportedFilterReason } from './contract/supports';
export { ALL, and, node, NONE, not, oneOf, or, relatedTo, some } from './query/filter';
export { FilterBuilder, takesNestedFilter } from './query/filter-builder';
export { CommaSeparatedText } from './query/operands';
export { totalOrder } from './query/query';
export { sortFromText } from './query/sort-builder';
export { foldCase, regexMatcher } from './query/text-matching';
export { branchesOf, QueryError, findDisallowingSubclass } from './query/query-context';
export type { QueryContext } from './query/query-context';
export { filterFromWhere } from './query/where';
export { storedMembers } from './work/change-set';
export type { ChangeSet, JoinChange } from './work/change-set';
export { Entry } from './work/entry';
export {
  findRelatives,
  groupBy,
  isReadFromInstance,
  loadPath,
  relativesOf,
} from './work/relatives';
export type { RelativesQuery, Relatives } from './work/relatives';
export { awaitAll } from './work/await-all';
export { generateId, UnitOfWork } from './work/unit-of-work';

// What the stores on SQL databases have in common.
export { foldsInto } from './relational/case-variants';
export {
  forbiddenByDatabase,
  gone,
  memberError,
  NETWORK_CODE,
  outOfIds,
  storeError,
} from './relational/failures';
export type { Diagnosis, DriverError } from './relational/failures';
export {
  anyMisfit,
  asJsonText,
  endsInSpace,
  longerThan,
  moreBytesThan,
  moreDigitsThan,
  notUuid,
  outsideBits,
  outsidePrecision,
  wholeOf,
} from './relational/misfits';
export type { Misfit } from './relational/misfits';
export { diagnoseMysql } from './relational/mysql-errors';
export { checkPeerVersion, OLDEST_VERSIONS } from './relational/peer-versions';
export type { PeerName } from './relational/peer-versions';
export { portableRegex } from './relational/portable-regex';
export { diagnosePostgres } from './relational/postgres-errors';
export {
  decimalKey,
  decimalKeySql,
  nearestNumber,
  offsetFromNearest,
} from './relational/sqlite-decimals';
export { diagnoseSqlite, SEQUENCE_FULL } from './relational/sqlite-errors';
export { globOf } from './relational/sqlite-glob';
export { cancelStatement } from './relational/postgres-cancel';
export { applySettings, HAS_EXACT_OUTPUT } from './relational/postgres-settings';
export { jsonList } from './relational/sqlite-lists';
export {
  decimalDecoder,
  decodeInteger,
  decodeNumber,
  storedKindOf,
  unreadable,
} from './relational/stored-values';
export type { StoredKind } from './relational/stored-values';
export { after, ignore, within } from './relational/waiting';
