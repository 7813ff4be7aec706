import { ForbiddenError, type FieldSchema, type Schema } from '@resourcery/core';
import type { Filter } from '@resourcery/store';
import { ALL, and, filterFromWhere, node, NONE, or, type Entry } from '@resourcery/store/internal';

import type { Action, FieldRule } from '../controllers/hooks';
import type { Exchange } from '../operate/exchange';

/** Tells whether the caller may use a field, or one of the application's own sort keys. */
export type FieldTest = (field: Pick<FieldSchema, 'name' | 'property'>) => boolean;

/** The test for a caller whose fields are not limited. */
export const EVERY_FIELD: FieldTest = () => true;

/** The 403 for a row that the caller can see but may not act on. */
export function notAllowed(action: Action, { type }: Schema, how = ''): ForbiddenError {
  return new ForbiddenError({ code: 'forbidden', detail: `You may not ${action} ${type}${how}.` });
}

function testFrom(
  rule: FieldRule,
  schema: Schema,
  isSortKey: (name: string) => boolean,
): FieldTest {
  if (rule === true) return EVERY_FIELD;
  if (!rule) return () => false;

  const isExcluding = 'except' in rule;
  const names = isExcluding ? rule.except : rule;

  // A misspelt name in a list of exceptions would leave the real field open.
  for (const name of names) {
    if (
      !schema.root.family.some((one) => one.member(name) ?? one.field(name)) &&
      !isSortKey(name)
    ) {
      throw new TypeError(
        `The fields rule of ${schema.model.name} names "${name}", which is not one of its members.`,
      );
    }
  }

  return ({ name, property }) => (names.includes(property) || names.includes(name)) !== isExcluding;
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
    const { application } = this.exchange;
    const endpoint = application.endpointOf(schema);

    if (!endpoint.has('scope')) return application.options.authenticate ? NONE : ALL;

    return this.once(`own ${action} ${schema.type}`, async () => {
      const scope = await this.exchange.hooksOf(endpoint)?.scope?.(action, this.exchange.context);

      if (scope === true) return ALL;
      if (!scope) return NONE;

      if (!endpoint.isStored) {
        throw new TypeError(
          `${schema.model.name} is not stored, so its scope must be true or false, not a filter.`,
        );
      }

      return filterFromWhere(schema, scope, application.trusted);
    });
  }

  /** Whether an entry's row, as it now stands in the store, is in the caller's scope. */
  async allows(entry: Entry, action: Action): Promise<boolean> {
    const scope = await this.ownScope(entry.schema, action);

    return (
      scope === ALL || (await this.exchange.unit.fetch(entry.schema, [entry.id], scope)).length > 0
    );
  }

  /** Refuses an action on a row outside the caller's scope. */
  async require(entry: Entry, action: Action, how?: string): Promise<void> {
    if (!(await this.allows(entry, action))) throw notAllowed(action, entry.schema, how);
  }

  /** The fields that the caller may set. */
  writableFields(schema: Schema, action: 'create' | 'update'): FieldTest | Promise<FieldTest> {
    return this.fieldRule(schema, action);
  }

  /** The fields that the caller may see. A to-one that is kept from the caller is kept from its far side too. */
  readableFields(schema: Schema): FieldTest | Promise<FieldTest> {
    if (this.exchange.application.isOpen) return EVERY_FIELD;

    return this.once(`readable ${schema.type}`, async () => {
      const own = await this.fieldRule(schema, 'read');
      const mirrored = new Set<string>();

      for (const relationship of schema.relationships) {
        for (const target of relationship.targets) {
          const inverse = relationship.inverseOn(target);

          if (inverse?.kind === 'to-one' && !(await this.fieldRule(target, 'read'))(inverse))
            mirrored.add(relationship.property);
        }
      }

      return mirrored.size === 0
        ? own
        : (field): boolean => own(field) && !mirrored.has(field.property);
    });
  }

  private fieldRule(schema: Schema, action: Action): FieldTest | Promise<FieldTest> {
    const { application } = this.exchange;
    const endpoint = application.endpointOf(schema);

    if (!endpoint.has('fields')) return EVERY_FIELD;

    return this.once(`fields ${action} ${schema.type}`, async () => {
      const rule = await this.exchange.hooksOf(endpoint)?.fields?.(action, this.exchange.context);

      return testFrom(
        rule ?? false,
        schema,
        (name) => application.trusted.sortKeyType?.(schema, name) !== undefined,
      );
    });
  }

  private once<Answer>(question: string, ask: () => Promise<Answer>): Promise<Answer> {
    const answers = (this.answers ??= new Map<string, Promise<unknown>>());

    if (!answers.has(question)) answers.set(question, ask());

    return answers.get(question) as Promise<Answer>;
  }
}
