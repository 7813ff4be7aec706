// What the other Resourcery packages share with this one. It is not public API, and may change in any release.

export { checkTypes } from './contract/check-storable';
export { Mutex } from './memory/mutex';
export { ALL, and, node, NONE, not, oneOf, or, relatedTo, some } from './query/filter';
export { FilterBuilder, isNesting } from './query/filter-builder';
export { CommaText } from './query/operands';
export { totalOrder } from './query/query';
export { sortFromText } from './query/sort-builder';
export { foldCase, likeMatcher, regexMatcher } from './query/text-matching';
export { branchesOf, QueryError } from './query/vocabulary';
export type { Vocabulary } from './query/vocabulary';
export { filterFromWhere } from './query/where';
export type { Witness } from './work/change-set';
export { Entry } from './work/entry';
export {
  findAllRelatives,
  findRelatives,
  groupBy,
  isHeldByInstance,
  loadPath,
  relativesOf,
} from './work/relatives';
export type { Narrowing, Relatives, Restriction } from './work/relatives';
export { generateId, UnitOfWork } from './work/unit-of-work';
