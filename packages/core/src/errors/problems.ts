import { JsonApiError } from './json-api-error';

/** A response has one status. Of the statuses found, the first in this list is reported. */
const PRECEDENCE = [400, 409, 403, 422, 404];

/** Without a maximum, a small request could cause a huge response. */
const MAX_PROBLEMS = 1000;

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

  add(Kind: typeof JsonApiError, code: string, detail: string, pointer: string): void {
    if (!this.isFull) this.found.push(new Kind({ code, detail, source: { pointer } }));
  }

  /** Records a `JsonApiError` from the model, with the field's pointer. Rethrows any other. */
  addThrown(error: unknown, pointer: string): void {
    if (!(error instanceof JsonApiError)) throw error;

    for (const problem of error.errors) this.found.push(problem.at(problem.source ?? { pointer }));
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
