export { createRouter } from './router';
export type { Router } from './router';
export type { Limits } from './model/limits';
export type { ErrorReport, RequestReport, RouterOptions, Tolerance } from './model/options';

export type { Warning } from '@resourcery/store';

export { CONTEXT } from './model/context';
export type { Caller, Context, RequestInfo } from './model/context';
export { Controller } from './model/controller';
export type { ControllerOptions, Operation } from './model/controller';
export type {
  Action,
  ActionEvent,
  Change,
  CreateEvent,
  FieldRule,
  Hooks,
  ListEvent,
  ListResult,
  ReadEvent,
  RelationshipChangeEvent,
  RelationshipEvent,
  ResourceEvent,
  Scope,
  UpdateEvent,
} from './hooks/hooks';
export type { FindOptions, ListQuery, Transaction } from './model/transaction';
