import type { FieldSchema, IdSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';

import { COLUMN_OPERATORS, customOperator } from './column-conditions';
import { and, NONE, not, or, some, type Filter } from './filter';
import { CommaSeparatedText, valuesOf } from './operands';
import { RELATIONSHIP_OPERATORS } from './relationship-conditions';
import {
  branchesOf,
  findMember,
  QueryError,
  requireAllowedBySubclasses,
  storedMember,
  type FilterLimits,
  type QueryContext,
} from './query-context';

const ALIASES = new Map([
  ['le', 'lte'],
  ['ge', 'gte'],
  ['in_', 'in'],
  ['notin_', 'nin'],
  ['is_', 'eq'],
  ['isnot', 'ne'],
  ['iequals', 'iexact'],
]);

const COMPLEMENTS = new Map([
  ['ne', 'eq'],
  ['nin', 'in'],
  ['notlike', 'like'],
  ['notilike', 'ilike'],
]);

/** The operators for which a comma makes a list. */
const LIST_OPERATORS = ['in', 'between', 'all'];

/** The operators that read all their values together. The others test each one in turn. */
const SINGLE_CONDITION_OPERATORS = ['eq', 'in', 'between'];

/** Whether an operator takes a nested filter instead of a value. */
export function takesNestedFilter(operator: string): boolean {
  return operator === 'any' || operator === 'has';
}

function isBuiltIn(name: string): boolean {
  return (
    COLUMN_OPERATORS.has(name) ||
    ALIASES.has(name) ||
    COMPLEMENTS.has(name) ||
    takesNestedFilter(name)
  );
}

/** Builds the conditions of one filter, in any of the filter syntaxes, and enforces the limits. */
export class FilterBuilder {
  private conditions = 0;
  private relationshipsCrossed = 0;
  private depth = 0;
  private alternatives: readonly Schema[] = [];

  constructor(private readonly context: QueryContext) {}

  /** The mistakes in the names of an application's own operators. */
  static checkOperators(names: Iterable<string> = []): string[] {
    return [...names].flatMap((name) => {
      if (isBuiltIn(name)) return `The operator "${name}" is built in. Give yours another name.`;

      return /^[a-z]\w*$/i.test(name)
        ? []
        : `The operator "${name}" cannot be written in a filter. Use letters, digits and _.`;
    });
  }

  isOperator(name: string): boolean {
    return isBuiltIn(name) || (this.context.operators?.has(name) ?? false);
  }

  /**
   * Builds the same filter for each of several types. A condition on a field that only some of
   * them have does not match the others.
   */
  forEachType<Result>(schemas: readonly Schema[], build: (schema: Schema) => Result): Result[] {
    const outer = this.alternatives;

    this.alternatives = schemas;

    const results = schemas.map(build);
    this.alternatives = outer;

    return results;
  }

  /** Builds a filter inside and, or, not or a relationship, and limits the depth. */
  nested(build: () => Filter): Filter {
    this.checkLimit('filterDepth', ++this.depth, 'A filter may be nested at most # deep.');

    const filter = build();
    this.depth--;

    return filter;
  }

  /** A condition on the member at the end of a dotted path. */
  condition(schema: Schema, path: string, operator: string, operand: unknown): Filter {
    return this.followPath(schema, path.split('.'), (member) =>
      this.applyOperator(member, operator, operand),
    );
  }

  /** A nested filter on the relationship at the end of a dotted path. */
  relatives(schema: Schema, path: string, build: (target: Schema) => Filter): Filter {
    return this.followPath(schema, path.split('.'), (member) => {
      const relationship = asRelationship(member);

      this.countConditions(1);

      return this.acrossRelationship(relationship, build);
    });
  }

  private followPath(
    schema: Schema,
    [name = '', ...rest]: readonly string[],
    build: (member: IdSchema | FieldSchema) => Filter,
  ): Filter {
    const hasMember = (one: Schema): boolean => !!findMember(one, name, this.context);
    if (!hasMember(schema) && this.alternatives.some(hasMember)) return NONE;

    const member = storedMember(schema, name, this.context);

    return rest.length === 0
      ? build(member)
      : this.acrossRelationship(asRelationship(member, rest.join('.')), (target) =>
          this.followPath(target, rest, build),
        );
  }

  private acrossRelationship(
    relationship: RelationshipSchema,
    build: (target: Schema) => Filter,
  ): Filter {
    // Each is a subquery, and a database plans thousands of them for a very long time.
    this.checkLimit(
      'filterConditions',
      ++this.relationshipsCrossed,
      "A request's filters may cross at most # relationships in all.",
    );

    return this.nested(() =>
      or(
        this.forEachType(branchesOf(relationship), (target) =>
          some(relationship, target, build(target)),
        ),
      ),
    );
  }

  private applyOperator(
    member: IdSchema | FieldSchema,
    givenName: string,
    operand: unknown,
  ): Filter {
    const name = ALIASES.get(givenName) ?? givenName;
    const operator = COMPLEMENTS.get(name) ?? name;
    const apply = this.operatorOn(member, operator);

    if (!apply) {
      throw new QueryError(
        this.isOperator(givenName)
          ? `The operator ${quote(givenName)} does not apply to ${quote(member.name)}.`
          : `There is no operator ${quote(givenName)}.`,
      );
    }

    const values = this.readOperand(member, givenName, operator, operand);
    if (operator === name) return apply(values);

    // Several patterns must all hold, so each is negated by itself.
    return SINGLE_CONDITION_OPERATORS.includes(operator)
      ? not(apply(values))
      : and(values.map((value) => not(apply([value]))));
  }

  private operatorOn(
    member: IdSchema | FieldSchema,
    name: string,
  ): ((values: readonly unknown[]) => Filter) | undefined {
    if (member.kind !== 'id' && member.kind !== 'attribute') {
      return RELATIONSHIP_OPERATORS.get(name)?.bind(undefined, member);
    }

    if (member.kind === 'attribute' && !this.context.isTrusted) {
      if (!member.filterable) {
        const hint = member.masked ? ' Its transform masks it, so it needs filterable: true.' : '';

        throw new QueryError(`${quote(member.name)} cannot be filtered.${hint}`);
      }

      requireAllowedBySubclasses(member, 'be filtered', (field) => field.filterable);

      if (name === 'match' && member.matchable) {
        requireAllowedBySubclasses(member, 'be matched', (field) => field.matchable);
      }
    }

    const custom = this.context.operators?.has(name) ? customOperator(name) : undefined;

    return (COLUMN_OPERATORS.get(name) ?? custom)?.bind(undefined, member);
  }

  private readOperand(
    member: IdSchema | FieldSchema,
    givenName: string,
    operator: string,
    operand: unknown,
  ): readonly unknown[] {
    const isIdList = operator === 'eq' && member.kind !== 'attribute';
    const values = valuesOf(operand, isIdList || LIST_OPERATORS.includes(operator));
    const mayBeEmpty = operator === 'eq' || LIST_OPERATORS.includes(operator);

    if (values.includes(undefined) || (values.length === 0 && !mayBeEmpty)) {
      throw new QueryError(`The value for ${quote(member.name)} is missing.`);
    }

    this.checkLimit('filterValues', values.length, 'A list may have at most # values.');
    this.countConditions(
      SINGLE_CONDITION_OPERATORS.includes(operator) ? 1 : Math.max(1, values.length),
    );

    const acceptsNullText =
      operand instanceof CommaSeparatedText && (givenName === 'is_' || givenName === 'isnot');

    return acceptsNullText ? values.map((value) => (value === 'null' ? null : value)) : values;
  }

  private countConditions(conditions: number): void {
    this.conditions += conditions;
    this.checkLimit(
      'filterConditions',
      this.conditions,
      'A request may have at most # filter conditions.',
    );
  }

  /** In the message, `#` stands for the maximum. */
  private checkLimit(limit: keyof FilterLimits, value: number, message: string): void {
    const maximum = this.context.limits?.[limit] ?? Infinity;

    if (value > maximum) throw new QueryError(message.replace('#', String(maximum)), limit);
  }
}

/** `next` is the rest of the path. The error mentions it, since it may be a misspelt operator. */
function asRelationship(member: IdSchema | FieldSchema, next?: string): RelationshipSchema {
  if (member.kind !== 'id' && member.kind !== 'attribute') return member;

  const problem = `${quote(member.name)} is not a relationship`;

  throw new QueryError(
    next === undefined ? `${problem}.` : `There is no operator ${quote(next)}, and ${problem}.`,
  );
}
