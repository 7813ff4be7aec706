// What the other Resourcery packages share with core. It is not public API, and may change in any release.

export { getOrCreate, memoize } from './cache';
export { prepareClasses, recordInferred } from './declare/inferred';
export { lineageOf, ownDeclarations } from './declare/recorder';
export type { MemberDeclaration } from './declare/recorder';
export { applyValues, createInstance } from './deserialize/apply';
export { constraintsOf } from './deserialize/constraints';
export {
  FieldReader,
  readOnlyReason,
  includesField,
  readLinkage,
  reportMissing,
  serializesAs,
} from './deserialize/read-fields';
export type { CheckedFields, CurrentState } from './deserialize/read-fields';
export {
  asResourceInput,
  checkInput,
  checkSameId,
  isAddressable,
  readClientId,
  schemaOfInput,
} from './deserialize/resource-input';
export type { IdentifierInput, LinkageInput, ResourceInput } from './deserialize/resource-input';
export {
  hasInstanceValidation,
  previewClassValidator,
  validateInstance,
} from './deserialize/validation';
export {
  escapeText,
  InexactNumber,
  isJsonObject,
  isPlainObject,
  quote,
  sameJson,
} from './documents/json';
export { IdMap } from './documents/id-map';
export { isMemberName } from './documents/member-names';
export { refuseModelProblems } from './errors/model-error';
export { Problems } from './errors/problems';
export { blankInstance } from './instances/blank';
export {
  addMembers,
  hasCollectionMethods,
  currentRelatives,
  removeMembers,
  restoreRelatives,
} from './instances/collections';
export { markGenerated, markUnread } from './instances/pending-values';
export { identifyRelative, listRelatives } from './instances/relatives';
export {
  decodeAttribute,
  restoreAttribute,
  restoreInstance,
  storedFormOf,
} from './instances/restore';
export { isUnloaded, markUnloaded } from './instances/unloaded';
export { canonicalId, idTextOf, idValueOf, requireIdText } from './schema/ids';
export { isSameMember, isSerialized, placeOf, pointerToField } from './schema/members';
export { applyNaming } from './schema/naming';
export {
  attributePlaceholder,
  listText,
  resourceTemplate,
  verbatim,
} from './serialize/resource-template';
export { compileTemplate } from './serialize/template';
export type { CompiledTemplate, Placeholder } from './serialize/template';
export { planOf } from './serialize/resource-plan';
export type { ResourcePlan } from './serialize/resource-plan';
export { isBuiltInType, VALUE_TYPES } from './values/resolve-type';
export { checkAllText } from './values/structures';
export { declareMemberType } from './values/class-members';
export { cutDatetime, isFinerThanMillisecond } from './values/dates';
export { encodeStored, ValueError } from './values/value-type';
export { extendsClass } from './schema/catalog';
