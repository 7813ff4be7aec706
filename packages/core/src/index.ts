export {
  Adder,
  Attribute,
  Constructor,
  Extender,
  IdAttribute,
  Remover,
  Resource,
  Restore,
  Setter,
  ToMany,
  ToOne,
  Validate,
} from './declare/decorators';
export type { MemberDecorator } from './declare/decorators';
export { defineResource } from './declare/define-resource';
export { unchecked } from './declare/names';
export type {
  FieldName,
  IncludePath,
  MemberName,
  RelationshipName,
  Unchecked,
} from './declare/names';
export type {
  AttributeOptions,
  AttributeType,
  Class,
  IdOptions,
  ResourceDefinition,
  ToManyOptions,
  ToOneOptions,
  ValidateOptions,
  Validator,
} from './declare/options';

export type { AttributeSchema, FieldSchema, IdSchema, RelationshipSchema } from './schema/members';
export type { Naming } from './schema/naming';
export { Registry } from './schema/registry';
export { Schema } from './schema/schema';
export type { SchemaOptions } from './schema/schema';
export type { TypeName, ValueType } from './values/value-type';

export type { DeserializeOptions, Deserializer, ReadOptions } from './deserialize/deserializer';
export type { SerializeOptions } from './serialize/options';
export type { Serializer } from './serialize/serializer';

export { collectIdentifiers, toIdentifier } from './documents/identifiers';
export type {
  Document,
  ErrorObject,
  JsonObject,
  JsonValue,
  Link,
  Linkage,
  Links,
  Meta,
  RelationshipObject,
  ResourceIdentifier,
  ResourceObject,
} from './documents/types';
export { validateDocument } from './documents/validate-document';
export type { DocumentKind } from './documents/validate-document';

export { JsonApiError } from './errors/json-api-error';
export type { ErrorOptions } from './errors/json-api-error';
export { ModelError } from './errors/model-error';
export {
  BadRequestError,
  ConflictError,
  ContentTooLargeError,
  ForbiddenError,
  InternalServerError,
  MethodNotAllowedError,
  NotAcceptableError,
  NotFoundError,
  PreconditionFailedError,
  PreconditionRequiredError,
  ServiceUnavailableError,
  UnauthorizedError,
  UnsupportedMediaTypeError,
  ValidationError,
} from './errors/statuses';
