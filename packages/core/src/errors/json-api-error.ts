import type { ErrorObject, Links, Meta } from '../documents/types';

/** The members of an error object, and the headers that its response should carry. */
export interface ErrorOptions extends Omit<ErrorObject, 'status'> {
  status?: number | string;
  headers?: Record<string, string>;
  cause?: unknown;
}

/** A problem that a client may see. Thrown from a setter, validator or hook, it is the response. */
export class JsonApiError extends Error {
  protected static readonly defaults: { status: number; title?: string } = { status: 500 };

  static {
    // A minifier renames the class.
    Object.defineProperty(this, 'name', { value: 'JsonApiError' });
  }

  readonly status: number;
  id?: string;
  code?: string;
  title?: string;
  detail?: string;
  source?: ErrorObject['source'];
  links?: Links;
  meta?: Meta;
  headers?: Record<string, string>;

  #others: readonly JsonApiError[] = [];

  constructor(detailOrOptions: string | ErrorOptions = {}) {
    const { defaults } = new.target;
    const { status, cause, ...members }: ErrorOptions =
      typeof detailOrOptions === 'string' ? { detail: detailOrOptions } : detailOrOptions;

    super(members.detail ?? members.title ?? defaults.title, cause === undefined ? {} : { cause });

    this.name = new.target.name;
    this.status = Number(status ?? defaults.status);
    this.id = members.id;
    this.code = members.code;
    this.title = members.title ?? defaults.title;
    this.detail = members.detail;
    this.source = members.source;
    this.links = members.links;
    this.meta = members.meta;
    this.headers = members.headers;

    if (!Number.isInteger(this.status) || this.status < 400 || this.status > 599) {
      throw new RangeError(`An error's status must be from 400 to 599, not ${String(status)}.`);
    }
  }

  /** Joins several problems into one throwable: the first, with the rest in its `errors`. */
  static combine(problems: readonly JsonApiError[]): JsonApiError {
    const [first, ...others] = problems.flatMap((problem) => problem.errors);

    if (!first) throw new RangeError('JsonApiError.combine needs at least one error.');

    const combined = first.at(first.source);
    combined.#others = others.map((other) => other.at(other.source));

    return combined;
  }

  /** Every problem that this error reports, itself first. */
  get errors(): readonly JsonApiError[] {
    return [this, ...this.#others];
  }

  /** A copy of this one problem, of the same class, with another source. */
  at(source: ErrorObject['source']): JsonApiError {
    // A subclass may have any constructor, so only this class's own is run.
    const copy = new JsonApiError({ status: this.status, detail: this.message, cause: this.cause });
    Object.setPrototypeOf(copy, Object.getPrototypeOf(this) as object);

    return Object.assign(copy, this, { source, stack: this.stack });
  }

  /** This one problem as an error object. */
  toJSON(): ErrorObject {
    const { id, code, title, detail, source, links, meta } = this;
    const members = { id, status: String(this.status), code, title, detail, source, links, meta };

    return Object.fromEntries(Object.entries(members).filter(([, value]) => value !== undefined));
  }
}
