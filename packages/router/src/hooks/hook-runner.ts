import type { Meta, Schema } from '@resourcery/core';
import type { Entry } from '@resourcery/store/internal';

import type { RouterOptions } from '../model/options';
import type { BoundController, Controllers } from './controllers';
import type {
  Action,
  ActionEvent,
  Awaitable,
  Change,
  FieldRule,
  HookName,
  Hooks,
  Scope,
} from './hooks';
import type { RequestContext } from './request-context';

/** The hooks that take an event. The others are the access rules and `afterCommit`. */
export type EventHook = Exclude<HookName, 'scope' | 'fields' | 'afterCommit'>;

type MethodOf<Name extends HookName> = NonNullable<Hooks<object>[Name]>;

/** What a hook is given. */
export type EventOf<Name extends EventHook> = Parameters<MethodOf<Name>>[0];

type Methods = Record<string, (...parameters: unknown[]) => unknown>;

/** Calls the application's code for one request: its controllers, and the router's `meta` option. */
export class HookRunner {
  private changes: Map<Hooks<object>, Change<object>[]> | undefined;

  constructor(
    readonly controllers: Controllers,
    private readonly context: RequestContext,
  ) {}

  /** Whether a hook has put something in the response's meta. */
  get hasMeta(): boolean {
    return Object.keys(this.context.meta).length > 0;
  }

  /** Whether a type's controller has a hook. An instance may set its class's to `undefined`. */
  has(schema: Schema, hook: HookName): boolean {
    if (!this.controllers.has(schema, hook)) return false;

    const instance = this.instanceOf(this.controllers.of(schema) as BoundController);

    return typeof instance[hook] === 'function';
  }

  /** Calls a hook, if the type's controller has it. Only then is the event built. */
  run<Name extends EventHook>(
    schema: Schema,
    hook: Name,
    event: () => EventOf<Name>,
  ): ReturnType<MethodOf<Name>> | undefined {
    if (!this.controllers.has(schema, hook)) return undefined;

    return this.call(this.controllers.of(schema), hook, event()) as ReturnType<MethodOf<Name>>;
  }

  /** Calls one of a controller's `actions`. */
  runAction(schema: Schema, action: string, event: ActionEvent<object>): unknown {
    return this.call(this.controllers.of(schema), action, event);
  }

  /** Whether a type has an access rule, from its own controller or an ancestor's. */
  hasRule(schema: Schema, rule: 'scope' | 'fields'): boolean {
    const own = this.controllers.of(schema);

    // Building a per-request controller throws if it has a hook as a property, which would be
    // missed. Every operation asks for a rule first, so building it here protects them all.
    if (own?.provider.isPerRequest) this.instanceOf(own);

    return this.controllers.withRule(schema, rule) !== undefined;
  }

  askScope(schema: Schema, action: Action): Awaitable<Scope | undefined> {
    return this.call(this.controllers.withRule(schema, 'scope'), 'scope', action) as Scope;
  }

  askScopeAfterUpdate(schema: Schema, method: string): Awaitable<Scope | undefined> {
    return this.call(this.controllers.withRule(schema, 'scopeAfterUpdate'), method) as Scope;
  }

  askFields(schema: Schema, action: Action): Awaitable<FieldRule | undefined> {
    return this.call(this.controllers.withRule(schema, 'fields'), 'fields', action) as FieldRule;
  }

  /** A document's meta: its own, what hooks have added, and the router's `meta` option. */
  documentMeta(option: RouterOptions['meta'], own: Meta | undefined): Meta {
    const meta = { ...own, ...this.context.meta };

    return typeof option === 'function'
      ? { ...meta, ...option(meta, this.context.get()) }
      : { ...option, ...meta };
  }

  /** Queues a write for `afterCommit`. */
  recordChange(action: Change<object>['action'], entry: Entry): void {
    const controller = this.controllers.of(entry.schema);
    if (!controller || !this.controllers.has(entry.schema, 'afterCommit')) return;

    const instance = this.instanceOf(controller);
    const changes = (this.changes ??= new Map<Hooks<object>, Change<object>[]>());

    if (!changes.has(instance)) changes.set(instance, []);
    changes.get(instance)?.push({ action, resource: entry.instance });
  }

  /** Tells the controllers of the queued writes. A failure cannot undo the commit, so it is only reported. */
  async afterCommit(report: (error: unknown) => void): Promise<void> {
    for (const [instance, changes] of this.changes ?? []) {
      try {
        await instance.afterCommit?.(changes, this.context.get());
      } catch (error) {
        report(error);
      }
    }
  }

  private instanceOf({ provider }: BoundController): Hooks<object> {
    return provider.get(() => this.context.get());
  }

  private call(
    controller: BoundController | undefined,
    method: string,
    ...given: unknown[]
  ): unknown {
    const instance = controller && (this.instanceOf(controller) as Methods);

    return instance?.[method]?.(...given, this.context.get());
  }
}
