import { BadRequestError } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';
import { QueryError } from '@resourcery/store/internal';

import { overLimit } from '../model/limits';
import type { Parameter } from '../model/query';

const BRACKETS = /^(?:\[[^[\]]*\])*$/;
const LIST_MARK = /\[\d*\]$/;

/** Refuses a query parameter. */
export function refuseParameter(parameter: string, detail: string): never {
  throw new BadRequestError({ code: 'invalid-parameter', detail, source: { parameter } });
}

/** Runs a step that builds a filter or a sort, and names a parameter as the source of its errors. */
export function withParameterSource<Result>(parameter: string, build: () => Result): Result {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    if (error.limit) throw overLimit(error.limit, error.message, { parameter });

    return refuseParameter(parameter, error.message);
  }
}

function decode(text: string, parameter: string): string {
  try {
    return decodeURIComponent(text.replaceAll('+', ' '));
  } catch {
    return refuseParameter(
      parameter,
      `${quote(text)} is not percent-encoded UTF-8. Write a literal % as %25.`,
    );
  }
}

function parameterNamed(name: string, isList: boolean): Parameter {
  const [family = ''] = name.split(/[[\]]/, 1);
  const brackets = name.slice(family.length);
  const isMalformed = !BRACKETS.test(brackets);
  const keys = isMalformed || brackets === '' ? [] : brackets.slice(1, -1).split('][');

  return { name, family, keys, isMalformed, values: [], isList };
}

/** Splits a query string. Unlike `URLSearchParams`, it refuses bad encoding instead of replacing it. */
export function parseQueryString(search: string): Parameter[] {
  const parameters = new Map<string, Parameter>();

  for (const pair of search.split('&')) {
    if (pair === '') continue;

    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    const spelled = decode(pair.slice(0, equals), pair.slice(0, equals));
    const name = spelled.replace(LIST_MARK, '');
    const parameter = parameters.get(name) ?? parameterNamed(name, name !== spelled);

    parameters.set(name, parameter);
    parameter.values.push(decode(pair.slice(equals + 1), name));
  }

  return [...parameters.values()];
}

/** The one value of a parameter that cannot be a list. */
export function onlyValue({ name, values }: Parameter): string {
  return new Set(values).size === 1
    ? (values[0] as string)
    : refuseParameter(name, `${quote(name)} can have only one value.`);
}

/** A parameter's values as one list, whether they were repeated or joined by commas. */
export function commaList({ values }: Parameter): string[] {
  return values.flatMap((value) => (value === '' ? [] : value.split(',')));
}

/** Reads a whole number that is at least `minimum`. */
export function wholeNumber(parameter: Parameter, minimum: number): number {
  const text = onlyValue(parameter);

  return /^\d+$/.test(text) && Number(text) >= minimum
    ? Number(text)
    : refuseParameter(
        parameter.name,
        `${quote(parameter.name)} must be a whole number of at least ${minimum}.`,
      );
}

/** Writes parameters again, for a link. */
export function encodeParameters(parameters: readonly Parameter[]): string[] {
  return parameters.flatMap(({ name, values, isList }) =>
    values.map(
      (value) => `${encodeURIComponent(isList ? `${name}[]` : name)}=${encodeURIComponent(value)}`,
    ),
  );
}
