import type { FieldSchema, IdSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';

import { COLUMN_OPERATORS, customOperator } from './column-conditions';
import { and, NONE, not, or, some, type Filter } from './filter';
import { CommaText, valuesOf } from './operands';
import { RELATIONSHIP_OPERATORS } from './relationship-conditions';
import {
  branchesOf,
  findMember,
  QueryError,
  requireOfSubclasses,
  storedMember,
  type Vocabulary,
} from './vocabulary';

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
const WHOLE_OPERATORS = ['eq', 'in', 'between'];

/** Whether an operator takes a nested filter instead of a value. */
export function isNesting(operator: string): boolean {
  return operator === 'any' || operator === 'has';
}

function isBuiltIn(name: string): boolean {
  return (
    COLUMN_OPERATORS.has(name) || ALIASES.has(name) || COMPLEMENTS.has(name) || isNesting(name)
  );
}

/** Builds the conditions of one filter, whatever its spelling, and keeps it within the limits. */
export class FilterBuilder {
  private conditions = 0;
  private crossings = 0;
  private depth = 0;
  private alternatives: readonly Schema[] = [];

  constructor(private readonly vocabulary: Vocabulary) {}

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
    return isBuiltIn(name) || (this.vocabulary.operators?.has(name) ?? false);
  }

  /**
   * Builds the same filter for each of several types. A condition on a field that only some of
   * them have does not match the others.
   */
  among<Result>(schemas: readonly Schema[], build: (schema: Schema) => Result): Result[] {
    const outer = this.alternatives;

    this.alternatives = schemas;

    const results = schemas.map(build);
    this.alternatives = outer;

    return results;
  }

  /** Builds one level further down: inside and, or, not, or across a relationship. */
  nested(build: () => Filter): Filter {
    const most = this.vocabulary.limits?.filterDepth ?? Infinity;

    if (++this.depth > most) {
      throw new QueryError(`A filter may be nested at most ${most} deep.`, 'filterDepth');
    }

    const filter = build();
    this.depth--;

    return filter;
  }

  /** A condition on the member at the end of a dotted path. */
  condition(schema: Schema, path: string, operator: string, operand: unknown): Filter {
    return this.along(schema, path.split('.'), (member) => this.test(member, operator, operand));
  }

  /** A nested filter on the relationship at the end of a dotted path. */
  relatives(schema: Schema, path: string, build: (target: Schema) => Filter): Filter {
    return this.along(schema, path.split('.'), (member) => {
      const relationship = asRelationship(member);

      this.count(1);

      return this.across(relationship, build);
    });
  }

  private along(
    schema: Schema,
    [name = '', ...rest]: readonly string[],
    build: (member: IdSchema | FieldSchema) => Filter,
  ): Filter {
    const hasMember = (one: Schema): boolean => !!findMember(one, name, this.vocabulary);
    if (!hasMember(schema) && this.alternatives.some(hasMember)) return NONE;

    const member = storedMember(schema, name, this.vocabulary);

    return rest.length === 0
      ? build(member)
      : this.across(asRelationship(member, rest.join('.')), (target) =>
          this.along(target, rest, build),
        );
  }

  private across(relationship: RelationshipSchema, build: (target: Schema) => Filter): Filter {
    const most = this.vocabulary.limits?.filterConditions ?? Infinity;

    // Each is a subquery, and a database plans thousands of them for a very long time.
    if (++this.crossings > most) {
      throw new QueryError(
        `A request's filters may cross at most ${most} relationships in all.`,
        'filterConditions',
      );
    }

    return this.nested(() =>
      or(
        this.among(branchesOf(relationship), (target) => some(relationship, target, build(target))),
      ),
    );
  }

  private test(member: IdSchema | FieldSchema, spelled: string, operand: unknown): Filter {
    const name = ALIASES.get(spelled) ?? spelled;
    const operator = COMPLEMENTS.get(name) ?? name;
    const apply = this.operatorOn(member, operator);

    if (!apply) {
      throw new QueryError(
        this.isOperator(spelled)
          ? `The operator ${quote(spelled)} does not apply to ${quote(member.name)}.`
          : `There is no operator ${quote(spelled)}.`,
      );
    }

    const values = this.read(member, spelled, operator, operand);
    if (operator === name) return apply(values);

    // Several patterns must all hold, so each is negated by itself.
    return WHOLE_OPERATORS.includes(operator)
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

    if (member.kind === 'attribute' && !this.vocabulary.isTrusted) {
      if (!member.filterable) {
        const hint = member.masked ? ' Its transform masks it, so it needs filterable: true.' : '';

        throw new QueryError(`${quote(member.name)} cannot be filtered.${hint}`);
      }

      requireOfSubclasses(member, 'be filtered', (own) => own.filterable);

      if (name === 'match' && member.matchable) {
        requireOfSubclasses(member, 'be matched', (own) => own.matchable);
      }
    }

    const own = this.vocabulary.operators?.has(name) ? customOperator(name) : undefined;

    return (COLUMN_OPERATORS.get(name) ?? own)?.bind(undefined, member);
  }

  private read(
    member: IdSchema | FieldSchema,
    spelled: string,
    operator: string,
    operand: unknown,
  ): readonly unknown[] {
    const isIdList = operator === 'eq' && member.kind !== 'attribute';
    const values = valuesOf(operand, isIdList || LIST_OPERATORS.includes(operator));
    const most = this.vocabulary.limits?.filterValues ?? Infinity;

    const mayBeEmpty = operator === 'eq' || LIST_OPERATORS.includes(operator);

    if (values.includes(undefined) || (values.length === 0 && !mayBeEmpty)) {
      throw new QueryError(`The value for ${quote(member.name)} is missing.`);
    }

    if (values.length > most) {
      throw new QueryError(`A list may have at most ${most} values.`, 'filterValues');
    }

    this.count(WHOLE_OPERATORS.includes(operator) ? 1 : Math.max(1, values.length));

    const spellsNull = operand instanceof CommaText && (spelled === 'is_' || spelled === 'isnot');

    return spellsNull ? values.map((value) => (value === 'null' ? null : value)) : values;
  }

  private count(conditions: number): void {
    const most = this.vocabulary.limits?.filterConditions ?? Infinity;

    if ((this.conditions += conditions) > most) {
      throw new QueryError(
        `A request may have at most ${most} filter conditions.`,
        'filterConditions',
      );
    }
  }
}

/** `next` is what the filter goes on with, which may have been meant as an operator. */
function asRelationship(member: IdSchema | FieldSchema, next?: string): RelationshipSchema {
  if (member.kind !== 'id' && member.kind !== 'attribute') return member;

  const problem = `${quote(member.name)} is not a relationship`;

  throw new QueryError(
    next === undefined ? `${problem}.` : `There is no operator ${quote(next)}, and ${problem}.`,
  );
}
