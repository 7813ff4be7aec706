import type { Where } from '@resourcery/store';

import type { Caller, Context } from '../model/context';
import type { Operation } from '../model/controller';
import type { ListQuery } from '../model/transaction';

/** What an access rule is asked about. */
export type Action = 'read' | 'create' | 'update' | 'delete';

/** A value, or a promise of it. */
export type Awaitable<Value> = Value | Promise<Value>;

/** All rows, none, or those that pass a filter. */
export type Scope = boolean | Where;

/** All fields, none, the listed ones, or all but the listed ones. */
export type FieldRule = boolean | readonly string[] | { readonly except: readonly string[] };

/** Concerns a collection. */
export interface ListEvent {
  readonly query: ListQuery;
}

/** Concerns a resource that is about to be read. Only the query's filter applies. */
export interface ReadEvent extends ListEvent {
  readonly id: string;
}

/** Concerns one resource. */
export interface ResourceEvent<T> {
  readonly resource: T;
}

/** Concerns a client's fields: checked, keyed by property, with relatives resolved to instances. */
export interface InputEvent<T> {
  readonly input: Partial<T>;
}

/** Concerns a resource that is about to be made. */
export interface CreateEvent<T> extends InputEvent<T> {
  /** The concrete type name. */
  readonly type: string;
  /** The id that the client chose, if it did. */
  readonly id: string | undefined;
}

/** Concerns a resource and a client's fields for it. */
export interface UpdateEvent<T> extends ResourceEvent<T>, InputEvent<T> {}

/** Concerns one relationship of a resource, named by its property. */
export interface RelationshipEvent<T> extends ResourceEvent<T> {
  readonly relationship: string;
}

/** Concerns a change to a relationship. A to-one is replaced with a list of one or none. */
export interface RelationshipChangeEvent<T> extends RelationshipEvent<T> {
  readonly change: 'add' | 'remove' | 'replace';
  related: object[];
}

/** Concerns a call of one of the controller's `actions`. */
export interface ActionEvent<T> extends ResourceEvent<T> {
  /** The request's JSON, unchecked. Undefined if it has no body. */
  readonly body: unknown;
}

/** One write that has been committed. */
export interface Change<T> extends ResourceEvent<T> {
  readonly action: 'create' | 'update' | 'delete';
}

/** What a controller's own `list` gives: one page, and how many there are in all if that is known. */
export type ListResult<T> =
  readonly T[] | { readonly resources: readonly T[]; readonly count?: number };

/** What a controller may have. A hook runs inside the request's transaction, and may throw a `JsonApiError`. */
export interface Hooks<T extends object, User = Caller> {
  /** The rows that the caller may act on. */
  scope?(action: Action, context: Context<User>): Awaitable<Scope>;
  /** The fields that the caller may read or write. It is not asked about `'delete'`. */
  fields?(action: Action, context: Context<User>): Awaitable<FieldRule>;

  beforeList?(event: ListEvent, context: Context<User>): unknown;
  afterList?(
    event: ListEvent & { readonly resources: readonly T[] },
    context: Context<User>,
  ): unknown;
  beforeRead?(event: ReadEvent, context: Context<User>): unknown;
  afterRead?(event: ResourceEvent<T>, context: Context<User>): unknown;
  beforeCreate?(event: CreateEvent<T>, context: Context<User>): unknown;
  afterCreate?(event: UpdateEvent<T>, context: Context<User>): unknown;
  beforeUpdate?(event: UpdateEvent<T>, context: Context<User>): unknown;
  afterUpdate?(event: UpdateEvent<T>, context: Context<User>): unknown;
  beforeDelete?(event: ResourceEvent<T>, context: Context<User>): unknown;
  afterDelete?(event: ResourceEvent<T>, context: Context<User>): unknown;

  beforeReadRelationship?(event: RelationshipEvent<T> & ListEvent, context: Context<User>): unknown;
  afterReadRelationship?(
    event: RelationshipEvent<T> & { readonly related: readonly object[] },
    context: Context<User>,
  ): unknown;
  beforeChangeRelationship?(event: RelationshipChangeEvent<T>, context: Context<User>): unknown;
  afterChangeRelationship?(event: RelationshipChangeEvent<T>, context: Context<User>): unknown;

  /** Runs once after a commit, with this controller's writes. Its failure goes to `onError`. */
  afterCommit?(changes: readonly Change<T>[], context: Context<User>): unknown;

  /** Each of these replaces an operation. Access rules and the hooks around it still apply. */
  list?(event: ListEvent, context: Context<User>): Awaitable<ListResult<T>>;
  read?(event: ReadEvent, context: Context<User>): Awaitable<T | null | undefined>;
  create?(event: CreateEvent<T>, context: Context<User>): Awaitable<T>;
  update?(event: UpdateEvent<T>, context: Context<User>): unknown;
  delete?(event: ResourceEvent<T>, context: Context<User>): unknown;
}

/** The name of any method in `Hooks`. */
export type HookName = keyof Hooks<object>;

/** The part of a request in which a hook runs. */
export type Phase = Operation | 'readRelationship' | 'commit' | 'authorize';

/** Whether a hook runs before the router's own work, in its place, or after it. */
export type Timing = 'before' | 'instead' | 'after';

/** When each hook runs. Whatever depends on which hooks a controller has is derived from this. */
export const HOOKS: Readonly<Record<HookName, readonly [Phase, Timing]>> = {
  scope: ['authorize', 'before'],
  fields: ['authorize', 'before'],
  afterCommit: ['commit', 'after'],
  list: ['list', 'instead'],
  read: ['read', 'instead'],
  create: ['create', 'instead'],
  update: ['update', 'instead'],
  delete: ['delete', 'instead'],
  beforeList: ['list', 'before'],
  afterList: ['list', 'after'],
  beforeRead: ['read', 'before'],
  afterRead: ['read', 'after'],
  beforeCreate: ['create', 'before'],
  afterCreate: ['create', 'after'],
  beforeUpdate: ['update', 'before'],
  afterUpdate: ['update', 'after'],
  beforeDelete: ['delete', 'before'],
  afterDelete: ['delete', 'after'],
  beforeReadRelationship: ['readRelationship', 'before'],
  afterReadRelationship: ['readRelationship', 'after'],
  beforeChangeRelationship: ['update', 'before'],
  afterChangeRelationship: ['update', 'after'],
};

/** The names that mean something on a controller. */
export const HOOK_NAMES = Object.keys(HOOKS) as readonly HookName[];

/** Whether a controller's method of this name is a hook or an access rule. */
export function isHookName(name: string): name is HookName {
  return Object.hasOwn(HOOKS, name);
}

/** The instances in what a controller's own `list` gave. */
export function resourcesIn(result: ListResult<object>): readonly object[] {
  return 'resources' in result ? result.resources : result;
}
