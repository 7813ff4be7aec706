import type { Schema } from '@resourcery/core';
import { isJsonObject, quote } from '@resourcery/core/internal';
import type { Filter } from '@resourcery/store';
import {
  and,
  CommaText,
  FilterBuilder,
  isNesting,
  not,
  or,
  QueryError,
} from '@resourcery/store/internal';

import type { Application } from '../setup/application';
import { parseJson } from './json';
import { parsePrefixCondition } from './prefix-filter';
import { blaming, type Parameter } from './query-string';

/** One parameter's filter. It keeps its name, so that a refusal can point at it. */
export interface NamedFilter {
  readonly parameter: string;
  readonly filter: Filter;
}

/** Parses the four spellings into the one tree. One parser serves a request, and counts for its limits. */
export class FilterParser {
  private readonly builder: FilterBuilder;

  constructor(private readonly application: Application) {
    this.builder = new FilterBuilder(application.vocabulary);
  }

  /** `keys` are the brackets that belong to the filter itself. */
  parse(schema: Schema, parameter: Parameter, keys: readonly string[]): NamedFilter {
    const { name, values } = parameter;
    const { jsonDepth } = this.application.limits;

    const filter = blaming(name, () =>
      keys.length === 0
        ? and(
            values.map((text) =>
              this.json(schema, parseJson(text, jsonDepth, { parameter: name })),
            ),
          )
        : this.bracketed(schema, parameter, keys),
    );

    return { parameter: name, filter };
  }

  private bracketed(schema: Schema, parameter: Parameter, keys: readonly string[]): Filter {
    const { values, isList } = parameter;
    const [path = '', next, ...rest] = keys;

    if (next === undefined) return this.unnamed(schema, path, parameter);

    if (isNesting(next)) {
      return this.builder.relatives(
        schema,
        path,
        (target) => this.parse(target, parameter, rest).filter,
      );
    }

    if (rest.length === 0 && this.builder.isOperator(next)) {
      return this.builder.condition(schema, path, next, isList ? values : new CommaText(values));
    }

    if (rest.length === 0 && schema.field(path)?.kind === 'attribute') {
      throw new QueryError(`There is no operator ${quote(next)}.`);
    }

    // Brackets may stand for the dots of a path.
    return this.bracketed(schema, parameter, [`${path}.${next}`, ...rest]);
  }

  /** With no operator in brackets, each value is either a prefixed condition or one to equal. */
  private unnamed(schema: Schema, path: string, { values, isList }: Parameter): Filter {
    const literals: string[] = [];
    const filters: Filter[] = [];

    for (const value of values) {
      const prefixed = isList
        ? undefined
        : parsePrefixCondition(value, (name) => this.builder.isOperator(name));

      if (prefixed)
        filters.push(this.builder.condition(schema, path, prefixed.operator, prefixed.operand));
      else literals.push(value);
    }

    if (literals.length > 0) {
      filters.push(
        this.builder.condition(schema, path, 'eq', isList ? literals : new CommaText(literals)),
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

    if (typeof name !== 'string' || typeof op !== 'string' || Object.keys(unknown).length > 0)
      throw new QueryError(form);

    return isNesting(op)
      ? this.builder.relatives(schema, name, (target) => this.json(target, val))
      : this.builder.condition(schema, name, op, val);
  }
}
