import { pointerTo } from '../documents/json';
import { ValueError } from '../values/value-type';
import { JsonApiError } from './json-api-error';
import { errorClassOf } from './statuses';

/** The status of each code that input can be refused with. */
const STATUSES = {
  'invalid-document': 400,
  'unknown-lid': 400,
  'client-id': 403,
  'read-only': 403,
  'not-found': 404,
  'id-mismatch': 409,
  'type-mismatch': 409,
  'invalid-value': 422,
  required: 422,
  'unknown-field': 422,
};

type Code = keyof typeof STATUSES;

/** A response has one status. Of the statuses found, the first in this list is reported. */
const PRECEDENCE = [400, 409, 403, 422, 404];

/** Without a maximum, a small request could cause a huge response. */
const MAX_PROBLEMS = 1000;

/** The error for one problem in a document. */
export function problemAt(code: Code, detail: string, pointer: string): JsonApiError {
  return new (errorClassOf(STATUSES[code]))({ code, detail, source: { pointer } });
}

/** Gathers the problems of one input, so that they are reported together. */
export class Problems {
  private readonly found: JsonApiError[] = [];

  get isEmpty(): boolean {
    return this.found.length === 0;
  }

  /** Whether further problems would be dropped, so that looking for them can stop. */
  get isFull(): boolean {
    return this.found.length >= MAX_PROBLEMS;
  }

  add(code: Code, detail: string, pointer: string): void {
    if (!this.isFull) this.found.push(problemAt(code, detail, pointer));
  }

  /** Records a `JsonApiError` from the model, with the field's pointer. Rethrows any other. */
  addThrown(error: unknown, pointer: string): void {
    if (!(error instanceof JsonApiError)) throw error;

    for (const problem of error.errors) this.found.push(problem.at(problem.source ?? { pointer }));
  }

  /** Like `addThrown`, but also records the reasons why a field's type refused its value. */
  addValueError(error: unknown, name: string, pointer: string): void {
    if (!(error instanceof ValueError)) return this.addThrown(error, pointer);

    for (const { message, path } of error.issues) {
      const subject = [name, ...path.map(String)].join('.').slice(0, 200);

      this.add('invalid-value', `"${subject}" ${message}.`, pointerTo(pointer, ...path));
    }
  }

  throwIfAny(): void {
    const first = this.found[0];
    if (!first) return;

    const status =
      PRECEDENCE.find((code) => this.found.some((problem) => problem.status === code)) ??
      first.status;

    throw JsonApiError.combine(this.found.filter((problem) => problem.status === status));
  }
}
