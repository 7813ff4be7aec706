export { createRouter } from './router';
export type { Router } from './router';
export type { Limits } from './setup/limits';
export type { ErrorReport, RequestReport, RouterOptions, Tolerance } from './setup/options';

export type { Warning } from '@resourcery/store';

export { CONTEXT } from './controllers/context';
export type { Caller, Context, RequestInfo } from './controllers/context';
export { Controller } from './controllers/controller';
export type { ControllerOptions, Operation } from './controllers/controller';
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
} from './controllers/hooks';
export type { ListQuery } from './controllers/list-query';
export type { FindOptions, Transaction } from './controllers/transaction';
