import { ForbiddenError, type RelationshipSchema, type Schema } from '@resourcery/core';
import type { Filter } from '@resourcery/store';
import {
  ALL,
  and,
  branchesOf,
  filterFromWhere,
  groupBy,
  node,
  NONE,
  or,
  QueryError,
  type Entry,
  type UnitOfWork,
} from '@resourcery/store/internal';

import type { HookRunner } from '../hooks/hook-runner';
import type { Action, Scope } from '../hooks/hooks';
import type { Application } from '../model/application';
import { EVERY_FIELD, fieldTestFrom, without, type FieldTest } from './field-rules';

/** The 403 for a row that the caller can see but may not act on. */
export function notAllowed(action: Action, { type }: Schema, how = ''): ForbiddenError {
  return new ForbiddenError({ code: 'forbidden', detail: `You may not ${action} ${type}${how}.` });
}

/** One caller's scopes and field rules. Each rule is asked once, and its answer is cached. */
export class Access {
  private answers: Map<string, Promise<unknown>> | undefined;

  constructor(
    readonly application: Application,
    private readonly hooks: HookRunner,
    private readonly unit: UnitOfWork,
  ) {}

  /** Clears the cached answers, since a write may have changed what the rules would say. */
  clearCache(): void {
    this.answers = undefined;
  }

  /** The rows of a type and its subclasses that the caller may act on. */
  familyScope(schema: Schema, action: Action): Filter | Promise<Filter> {
    if (!this.application.hasRules) return ALL;

    return this.cached(`family ${action} ${schema.type}`, async () => {
      const scopes: Filter[] = [];

      for (const member of schema.family) scopes.push(await this.scope(member, action));
      if (scopes.every((scope) => scope === scopes[0])) return scopes[0] ?? NONE;

      return or(
        schema.family.map(({ type }, index) =>
          and([node({ kind: 'type', types: [type] }), scopes[index] ?? NONE]),
        ),
      );
    });
  }

  /** The rows of exactly this type that the caller may act on. */
  scope(schema: Schema, action: Action): Filter | Promise<Filter> {
    if (!this.hooks.hasRule(schema, 'scope')) {
      return this.application.options.authenticate ? NONE : ALL;
    }

    return this.cached(`scope ${action} ${schema.type}`, async () =>
      this.toFilter(schema, action, await this.hooks.askScope(schema, action)),
    );
  }

  /** The states in which an update may leave a row of exactly this type. */
  scopeAfterUpdate(schema: Schema): Filter | Promise<Filter> {
    const method = this.hooks.controllers.withRule(schema, 'scopeAfterUpdate')?.options
      .scopeAfterUpdate;
    if (method === undefined) return this.scope(schema, 'update');

    return this.cached(`after update ${schema.type}`, async () =>
      this.toFilter(schema, method, await this.hooks.askScopeAfterUpdate(schema, method)),
    );
  }

  /** Narrows a filter to the rows that the caller may read. */
  async readable(schema: Schema, filter: Filter = ALL): Promise<Filter> {
    const scope = await this.familyScope(schema, 'read');

    return scope === ALL ? filter : and([filter, scope]);
  }

  /** Whether the caller may read no row at all of a type and its subclasses. */
  async readsNothingOf(schema: Schema): Promise<boolean> {
    return (await this.familyScope(schema, 'read')) === NONE;
  }

  /** Whether the caller may read every row that a relationship could lead to. */
  async readsAllTargetsOf(relationship: RelationshipSchema): Promise<boolean> {
    for (const target of branchesOf(relationship)) {
      if ((await this.familyScope(target, 'read')) !== ALL) return false;
    }

    return true;
  }

  /** Whether an entry's row, as it now stands in the store, is in the caller's scope. */
  async allows(entry: Entry, action: Action): Promise<boolean> {
    return this.allPass(entry.schema, [entry], await this.scope(entry.schema, action));
  }

  /** Whether the rows of these entries, which are of one type, all pass a filter. */
  async allPass(schema: Schema, entries: readonly Entry[], filter: Filter): Promise<boolean> {
    if (filter === ALL) return true;

    const ids = entries.map(({ id }) => id);

    return (await this.unit.fetch(schema, ids, filter)).length === ids.length;
  }

  /** Those of a controller's own results that the caller may read. */
  async keepReadable(entries: readonly Entry[]): Promise<Entry[]> {
    const hidden = new Set<Entry>();

    for (const [schema, group] of groupBy(entries, (entry) => entry.schema)) {
      const scope = await this.scope(schema, 'read');
      if (scope === ALL) continue;

      const ids = group.map(({ id }) => id);
      const visible = new Set((await this.unit.fetch(schema, ids, scope)).map(({ id }) => id));

      for (const entry of group) if (!visible.has(entry.id)) hidden.add(entry);
    }

    return entries.filter((entry) => !hidden.has(entry));
  }

  /** The 403 for an action that the caller may take on no row of a type. */
  noRowsAllowed(action: Action, schema: Schema): ForbiddenError {
    const hint = '. With authenticate, a resource is closed until its controller has a scope';

    return notAllowed(action, schema, this.hooks.hasRule(schema, 'scope') ? '' : hint);
  }

  /** The fields that the caller may set. */
  async writableFields(schema: Schema, action: 'create' | 'update'): Promise<FieldTest> {
    if (!this.application.hasRules) return EVERY_FIELD;

    // Whether a write through the inverse changed anything would reveal where the hidden to-one points.
    return without(await this.fieldRule(schema, action), await this.inversesOfHidden(schema));
  }

  /** The fields that the caller may see. */
  readableFields(schema: Schema): FieldTest | Promise<FieldTest> {
    if (!this.application.hasRules) return EVERY_FIELD;

    return this.cached(`readable ${schema.type}`, async () =>
      without(await this.fieldRule(schema, 'read'), await this.inversesOfHidden(schema)),
    );
  }

  /** The properties whose inverse is a to-one that the caller may not read. They are hidden with it. */
  private async inversesOfHidden(schema: Schema): Promise<string[]> {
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
    if (scope === true) return ALL;
    if (!scope) return NONE;

    if (!this.application.endpointOf(schema).isStored) {
      throw new TypeError(
        `${schema.model.name} is not stored, so its scope must be true or false, not a filter.`,
      );
    }

    try {
      return filterFromWhere(schema, scope, this.application.trustedQueryContext);
    } catch (cause) {
      if (!(cause instanceof QueryError)) throw cause;

      throw new TypeError(
        `The scope of ${schema.model.name} gave a wrong filter for "${question}": ${cause.message}`,
        { cause },
      );
    }
  }

  private fieldRule(schema: Schema, action: Action): FieldTest | Promise<FieldTest> {
    if (!this.hooks.hasRule(schema, 'fields')) return EVERY_FIELD;

    return this.cached(`fields ${action} ${schema.type}`, async () => {
      const rule = await this.hooks.askFields(schema, action);

      return fieldTestFrom(rule ?? false, schema, this.application.trustedQueryContext);
    });
  }

  private cached<Answer>(question: string, ask: () => Promise<Answer>): Promise<Answer> {
    const answers = (this.answers ??= new Map<string, Promise<unknown>>());

    if (!answers.has(question)) answers.set(question, ask());

    return answers.get(question) as Promise<Answer>;
  }
}
