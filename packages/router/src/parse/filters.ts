import type { Schema } from '@resourcery/core';
import { isJsonObject } from '@resourcery/core/internal';
import type { Filter } from '@resourcery/store';
import {
  and,
  CommaSeparatedText,
  FilterBuilder,
  not,
  or,
  QueryError,
  takesNestedFilter,
} from '@resourcery/store/internal';

import type { Application } from '../model/application';
import type { Filters, Parameter } from '../model/query';
import { parseJson } from './json';
import { parsePrefixCondition } from './prefix-filter';
import { withParameterSource } from './query-string';

const EQUALITIES = ['eq', 'ne', 'is_', 'isnot'];

/** Parses the four filter syntaxes. A request has one parser, so that the limits cover all its filters. */
export class FilterParser {
  private readonly builder: FilterBuilder;

  constructor(private readonly application: Application) {
    this.builder = new FilterBuilder(application.clientQueryContext);
  }

  /** Adds one parameter to the filters of each type. `keys` are the brackets of the filter itself. */
  add(
    filters: Filters,
    schemas: readonly Schema[],
    parameter: Parameter,
    keys: readonly string[],
  ): void {
    withParameterSource(parameter.name, () =>
      this.builder.forEachType(schemas, (schema) => {
        const named = { parameter: parameter.name, filter: this.parse(schema, parameter, keys) };

        filters.set(schema, [...(filters.get(schema) ?? []), named]);
      }),
    );
  }

  private parse(schema: Schema, parameter: Parameter, keys: readonly string[]): Filter {
    if (keys.length > 0) return this.bracketed(schema, parameter, keys);

    const { limits } = this.application;
    const source = { parameter: parameter.name };

    return and(parameter.values.map((text) => this.json(schema, parseJson(text, limits, source))));
  }

  private bracketed(schema: Schema, parameter: Parameter, keys: readonly string[]): Filter {
    const { values, isList } = parameter;
    const nesting = keys.findIndex((key, index) => index > 0 && takesNestedFilter(key));

    // Brackets may stand for the dots of a path.
    const pathUpTo = (end: number): string => keys.slice(0, end).join('.');

    if (nesting !== -1) {
      return this.builder.relatives(schema, pathUpTo(nesting), (target) =>
        this.parse(target, parameter, keys.slice(nesting + 1)),
      );
    }

    const last = keys.length > 1 ? keys.at(-1) : undefined;

    if (last !== undefined && this.builder.isOperator(last)) {
      // An explicit equality operator does not split its value at commas. Only "null" is special.
      const isLiteral = isList || (EQUALITIES.includes(last) && !values.includes('null'));
      const operand = isLiteral ? values : new CommaSeparatedText(values);

      return this.builder.condition(schema, pathUpTo(-1), last, operand);
    }

    return this.unnamed(schema, keys.join('.'), parameter);
  }

  /** With no operator in brackets, each value is either `operator:operand` or a value to equal. */
  private unnamed(schema: Schema, path: string, { values, isList }: Parameter): Filter {
    const literals: string[] = [];
    const filters: Filter[] = [];

    for (const value of values) {
      const prefixed = isList
        ? undefined
        : parsePrefixCondition(value, (name) => this.builder.isOperator(name));

      if (prefixed) {
        filters.push(this.builder.condition(schema, path, prefixed.operator, prefixed.operand));
      } else literals.push(value);
    }

    if (literals.length > 0) {
      filters.push(
        this.builder.condition(
          schema,
          path,
          'eq',
          isList ? literals : new CommaSeparatedText(literals),
        ),
      );
    }

    return and(filters);
  }

  private json(schema: Schema, value: unknown): Filter {
    if (Array.isArray(value)) return and(value.map((item) => this.jsonCondition(schema, item)));

    return this.jsonCondition(schema, value);
  }

  private jsonCondition(schema: Schema, value: unknown): Filter {
    const form = 'A condition must be {"name","op","val"}, {"and":[…]}, {"or":[…]} or {"not":…}.';
    if (!isJsonObject(value)) throw new QueryError(form);

    const [key, ...others] = Object.keys(value);
    const parts = value.and ?? value.or;

    if (key === 'not' && others.length === 0) {
      return this.builder.nested(() => not(this.json(schema, value.not)));
    }

    if (Array.isArray(parts) && others.length === 0) {
      return this.builder.nested(() =>
        (key === 'and' ? and : or)(parts.map((part) => this.jsonCondition(schema, part))),
      );
    }

    const { name, op = 'eq', val, ...unknown } = value;

    if (typeof name !== 'string' || typeof op !== 'string' || Object.keys(unknown).length > 0) {
      throw new QueryError(form);
    }

    return takesNestedFilter(op)
      ? this.builder.relatives(schema, name, (target) => this.json(target, val))
      : this.builder.condition(schema, name, op, val);
  }
}
