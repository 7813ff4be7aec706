import type { Class, IncludePath } from '@resourcery/core';

/** What can be switched on and off for a resource. */
export type Operation = 'list' | 'read' | 'create' | 'update' | 'delete';

/** Every operation. */
export const OPERATIONS: readonly Operation[] = ['list', 'read', 'create', 'update', 'delete'];

/** The options of `@Controller`. */
export interface ControllerOptions<T = object> {
  /** The URL segment. The default is the type name. */
  path?: string;
  /** The default is all. `read` covers related and relationship URLs, and `update` their changes. */
  operations?: readonly Operation[];
  /** Lets PUT create or replace a resource under an id that the client chose. */
  upsert?: boolean;
  /** Lets DELETE on the collection delete what a filter matches. */
  bulkDelete?: boolean;
  /** Refuses to change an existing resource without `If-Match`. */
  requireIfMatch?: boolean;
  /**
   * The name of a method, `(context) => Scope`, that an updated row must pass in its new state.
   * Without it, the new state must pass the update scope.
   */
  scopeAfterUpdate?: string;
  /** The style of paging where a request does not choose one. The default is `'number'`. */
  pagination?: 'number' | 'offset' | 'cursor';
  pageSize?: number;
  /** Whether collections are counted. By default they are, except under cursor paging. */
  count?: boolean;
  /** The order where a request has no `sort`, such as `'-createdAt,title'`. */
  defaultSort?: string;
  /** What is included where a request has no `include`. */
  defaultInclude?: readonly IncludePath<T>[];
  /** The methods to serve as `POST /posts/1/<method>`. */
  actions?: readonly string[];
  /** The application's own query parameters, which reach hooks as `context.parameters`. */
  parameters?: readonly string[];
  /** `false` keeps the resource out of the store. The controller's own methods then serve it. */
  stored?: boolean;
}

/** What `@Controller` recorded. */
export interface Binding {
  readonly resource: Class;
  readonly options: ControllerOptions;
}

const BINDING = Symbol.for('resourcery.controller');

/** Makes a class the controller of a resource. Its methods are the `Hooks`. */
export function Controller<T extends object>(
  resource: Class<T>,
  options: ControllerOptions<NoInfer<T>> = {},
): (controller: Class, context?: unknown) => void {
  return (controller) => Reflect.defineMetadata(BINDING, { resource, options }, controller);
}

/** What `@Controller` recorded on a class, or on the one that it extends. */
export function bindingOf(controller: Class): Binding | undefined {
  return Reflect.getMetadata(BINDING, controller) as Binding | undefined;
}
