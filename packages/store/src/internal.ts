// What the other Resourcery packages share with this one. It is not public API, and may change in any release.

export { checkTypes } from './contract/check-storable';
export { Mutex } from './memory/mutex';
export { startTimer } from './memory/timer';
export { forbiddenByDatabase, gone, memberError, outOfIds, storeError } from './contract/failures';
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
  heldIds,
  isReadFromInstance,
  loadPath,
  relativesOf,
} from './work/relatives';
export type { RelativesQuery, Relatives } from './work/relatives';
export { awaitAll } from './work/await-all';
export { generateId, UnitOfWork } from './work/unit-of-work';
