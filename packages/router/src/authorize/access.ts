import { ForbiddenError, type Schema } from '@resourcery/core';
import type { Filter } from '@resourcery/store';
import {
  ALL,
  and,
  filterFromWhere,
  node,
  NONE,
  or,
  QueryError,
  type Entry,
} from '@resourcery/store/internal';

import type { Context } from '../controllers/context';
import type { Action, Awaitable, Scope } from '../controllers/hooks';
import type { Exchange } from '../operate/exchange';
import type { Endpoint } from '../setup/endpoint';
import { EVERY_FIELD, testFrom, without, type FieldTest } from './field-tests';

type ScopeMethod = (context: Context) => Awaitable<Scope>;

/** The 403 for a row that the caller can see but may not act on. */
export function notAllowed(action: Action, { type }: Schema, how = ''): ForbiddenError {
  return new ForbiddenError({ code: 'forbidden', detail: `You may not ${action} ${type}${how}.` });
}

/** One caller's rights. Each rule is asked once, and then remembered. */
export class Access {
  private answers: Map<string, Promise<unknown>> | undefined;

  constructor(private readonly exchange: Exchange) {}

  /** Forgets the answers, since a write may have changed what the rules would say. */
  forget(): void {
    this.answers = undefined;
  }

  /** The rows of a type and its subclasses that the caller may act on. */
  scope(schema: Schema, action: Action): Filter | Promise<Filter> {
    if (this.exchange.application.isOpen) return ALL;

    return this.once(`family ${action} ${schema.type}`, async () => {
      const scopes: Filter[] = [];

      for (const member of schema.family) scopes.push(await this.ownScope(member, action));
      if (scopes.every((scope) => scope === scopes[0])) return scopes[0] ?? NONE;

      return or(
        schema.family.map(({ type }, index) =>
          and([node({ kind: 'type', types: [type] }), scopes[index] ?? NONE]),
        ),
      );
    });
  }

  /** Narrows a filter to what the caller may read. Every read of a client's goes through here. */
  async readable(schema: Schema, filter: Filter = ALL): Promise<Filter> {
    const scope = await this.scope(schema, 'read');

    return scope === ALL ? filter : and([filter, scope]);
  }

  /** The rows of exactly this type that the caller may act on. */
  ownScope(schema: Schema, action: Action): Filter | Promise<Filter> {
    const ruler = this.rulerOf(schema, 'scope');

    if (!ruler) return this.exchange.application.options.authenticate ? NONE : ALL;

    return this.once(`own ${action} ${schema.type}`, async () => {
      const { context } = this.exchange;

      return this.toFilter(schema, action, await ruler.get(() => context).scope?.(action, context));
    });
  }

  /** The states in which an update may leave a row of exactly this type. */
  scopeAfterUpdate(schema: Schema): Filter | Promise<Filter> {
    const rule = this.exchange.application.endpointOf(schema).scopeAfterUpdate;

    if (!rule) return this.ownScope(schema, 'update');

    return this.once(`after update ${schema.type}`, async () => {
      const { context } = this.exchange;
      const controller = rule.provider.get(() => context) as Record<string, ScopeMethod>;

      return this.toFilter(schema, rule.method, await controller[rule.method]?.(context));
    });
  }

  /** Whether an entry's row, as it now stands in the store, is in the caller's scope. */
  async allows(entry: Entry, action: Action): Promise<boolean> {
    return this.passes(entry.schema, [entry], await this.ownScope(entry.schema, action));
  }

  /** Whether the rows of these entries, which are of one type, all pass a filter. */
  async passes(schema: Schema, entries: readonly Entry[], filter: Filter): Promise<boolean> {
    if (filter === ALL) return true;

    const ids = entries.map(({ id }) => id);

    return (await this.exchange.unit.fetch(schema, ids, filter)).length === ids.length;
  }

  /** Refuses an action on a row outside the caller's scope. */
  async require(entry: Entry, action: Action, how?: string): Promise<void> {
    if (!(await this.allows(entry, action))) throw notAllowed(action, entry.schema, how);
  }

  /** The 403 for an action that the caller may take on no row of a type. */
  refusal(action: Action, schema: Schema): ForbiddenError {
    const hasScope = this.exchange.application.endpointOf(schema).rulers.scope !== undefined;

    return notAllowed(
      action,
      schema,
      hasScope ? '' : '. With authenticate, a resource is closed until its controller has a scope',
    );
  }

  /** The fields that the caller may set. */
  async writableFields(schema: Schema, action: 'create' | 'update'): Promise<FieldTest> {
    if (this.exchange.application.isOpen) return EVERY_FIELD;

    // Whether a write from the far side changed anything would tell where a hidden key points.
    return without(await this.fieldRule(schema, action), await this.farSidesOfHidden(schema));
  }

  /** The fields that the caller may see. */
  readableFields(schema: Schema): FieldTest | Promise<FieldTest> {
    if (this.exchange.application.isOpen) return EVERY_FIELD;

    return this.once(`readable ${schema.type}`, async () =>
      without(await this.fieldRule(schema, 'read'), await this.farSidesOfHidden(schema)),
    );
  }

  /** A to-one that is kept from the caller is kept from its far side too. Gives those properties. */
  private async farSidesOfHidden(schema: Schema): Promise<string[]> {
    const properties: string[] = [];

    for (const relationship of schema.relationships) {
      for (const target of relationship.targets) {
        const inverse = relationship.inverseOn(target);

        if (inverse?.kind === 'to-one' && !(await this.fieldRule(target, 'read'))(inverse)) {
          properties.push(relationship.property);
        }
      }
    }

    return properties;
  }

  private toFilter(schema: Schema, question: string, scope: Scope | undefined): Filter {
    const { application } = this.exchange;

    if (scope === true) return ALL;
    if (!scope) return NONE;

    if (!application.endpointOf(schema).isStored) {
      throw new TypeError(
        `${schema.model.name} is not stored, so its scope must be true or false, not a filter.`,
      );
    }

    try {
      return filterFromWhere(schema, scope, application.trusted);
    } catch (cause) {
      if (!(cause instanceof QueryError)) throw cause;

      throw new TypeError(
        `The scope of ${schema.model.name} gave a wrong filter for "${question}": ${cause.message}`,
        { cause },
      );
    }
  }

  private fieldRule(schema: Schema, action: Action): FieldTest | Promise<FieldTest> {
    const { application } = this.exchange;
    const ruler = this.rulerOf(schema, 'fields');

    if (!ruler) return EVERY_FIELD;

    return this.once(`fields ${action} ${schema.type}`, async () => {
      const { context } = this.exchange;
      const rule = await ruler.get(() => context).fields?.(action, context);

      return testFrom(rule ?? false, schema, application.trusted);
    });
  }

  /** The controller that has a rule for a type, if one does. */
  private rulerOf(schema: Schema, rule: 'scope' | 'fields'): Endpoint['controller'] {
    const endpoint = this.exchange.application.endpointOf(schema);
    const ruler = endpoint.rulers[rule];

    // A rule that is a property shows only once the controller is built, which then refuses it.
    if (!ruler && endpoint.controller?.isPerRequest) this.exchange.hooksOf(endpoint);

    return ruler;
  }

  private once<Answer>(question: string, ask: () => Promise<Answer>): Promise<Answer> {
    const answers = (this.answers ??= new Map<string, Promise<unknown>>());

    if (!answers.has(question)) answers.set(question, ask());

    return answers.get(question) as Promise<Answer>;
  }
}
