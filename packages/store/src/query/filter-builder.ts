import type { FieldSchema, IdSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';

import { COLUMN_OPERATORS, customOperator } from './column-conditions';
import { not, or, some, type Filter } from './filter';
import { CommaText, valuesOf } from './operands';
import { RELATIONSHIP_OPERATORS } from './relationship-conditions';
import { branchesOf, findMember, QueryError, storedMember, type Vocabulary } from './vocabulary';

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

const LIST_OPERATORS = ['in', 'between', 'all'];

/** Whether an operator takes a nested filter instead of a value. */
export function isNesting(operator: string): boolean {
  return operator === 'any' || operator === 'has';
}

/** Builds the conditions of one filter, whatever its spelling, and keeps it within the limits. */
export class FilterBuilder {
  private conditions = 0;
  private depth = 0;

  constructor(private readonly vocabulary: Vocabulary) {}

  isOperator(name: string): boolean {
    const isBuiltIn = COLUMN_OPERATORS.has(name) || ALIASES.has(name) || COMPLEMENTS.has(name);

    return isBuiltIn || isNesting(name) || (this.vocabulary.operators?.has(name) ?? false);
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

      return this.across(relationship, branchesOf(relationship), build);
    });
  }

  private along(
    schema: Schema,
    [name = '', ...rest]: readonly string[],
    build: (member: IdSchema | FieldSchema) => Filter,
  ): Filter {
    const member = storedMember(schema, name, this.vocabulary);
    const [next] = rest;
    if (next === undefined) return build(member);

    const relationship = asRelationship(member);
    const branches = branchesOf(relationship);

    // Of a polymorphic relationship's targets, those without the field simply do not match.
    const having = branches.filter((target) => findMember(target, next, this.vocabulary));

    return this.across(relationship, having.length > 0 ? having : branches, (target) =>
      this.along(target, rest, build),
    );
  }

  private across(
    relationship: RelationshipSchema,
    targets: readonly Schema[],
    build: (target: Schema) => Filter,
  ): Filter {
    return this.nested(() =>
      or(targets.map((target) => some(relationship, target, build(target)))),
    );
  }

  private test(member: IdSchema | FieldSchema, spelled: string, operand: unknown): Filter {
    const name = ALIASES.get(spelled) ?? spelled;
    const operator = COMPLEMENTS.get(name) ?? name;
    const values = this.read(member, spelled, operator, operand);

    let filter: Filter | undefined;

    if (member.kind === 'id' || member.kind === 'attribute') {
      if (member.kind === 'attribute' && !member.filterable && !this.vocabulary.isTrusted) {
        throw new QueryError(`${quote(member.name)} cannot be filtered.`);
      }

      const custom = this.vocabulary.operators?.has(operator)
        ? customOperator(operator)
        : undefined;

      filter = (COLUMN_OPERATORS.get(operator) ?? custom)?.(member, values);
    } else {
      filter = RELATIONSHIP_OPERATORS.get(operator)?.(member, values);
    }

    if (!filter) {
      throw new QueryError(
        this.isOperator(spelled)
          ? `The operator ${quote(spelled)} does not apply to ${quote(member.name)}.`
          : `There is no operator ${quote(spelled)}.`,
      );
    }

    return operator === name ? filter : not(filter);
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

    if (values.includes(undefined))
      throw new QueryError(`The value for ${quote(member.name)} is missing.`);
    if (values.length > most)
      throw new QueryError(`A list may have at most ${most} values.`, 'filterValues');

    // These become one node however long their list is. The others make a node for each value.
    this.count(['eq', 'in', 'between'].includes(operator) ? 1 : Math.max(1, values.length));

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

function asRelationship(member: IdSchema | FieldSchema): RelationshipSchema {
  if (member.kind === 'id' || member.kind === 'attribute') {
    throw new QueryError(
      `${quote(member.name)} is not a relationship, and what follows it is not an operator.`,
    );
  }

  return member;
}
