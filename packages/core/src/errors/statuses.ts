import { JsonApiError } from './json-api-error';

/** 400: the request is malformed, or passes a limit. */
export class BadRequestError extends JsonApiError {
  protected static override readonly defaults = { status: 400, title: 'Bad Request' };
}

/** 401: the caller is not known. */
export class UnauthorizedError extends JsonApiError {
  protected static override readonly defaults = { status: 401, title: 'Unauthorized' };
}

/** 403: the caller may not do this. */
export class ForbiddenError extends JsonApiError {
  protected static override readonly defaults = { status: 403, title: 'Forbidden' };
}

/** 404: there is no such resource, as far as the caller can see. */
export class NotFoundError extends JsonApiError {
  protected static override readonly defaults = { status: 404, title: 'Not Found' };
}

/** 405: the URL does not take this method. */
export class MethodNotAllowedError extends JsonApiError {
  protected static override readonly defaults = { status: 405, title: 'Method Not Allowed' };
}

/** 406: no media type in `Accept` can be sent. */
export class NotAcceptableError extends JsonApiError {
  protected static override readonly defaults = { status: 406, title: 'Not Acceptable' };
}

/** 409: the write contradicts the URL, a constraint or another write. */
export class ConflictError extends JsonApiError {
  protected static override readonly defaults = { status: 409, title: 'Conflict' };
}

/** 412: `If-Match` or `If-None-Match` does not hold. */
export class PreconditionFailedError extends JsonApiError {
  protected static override readonly defaults = { status: 412, title: 'Precondition Failed' };
}

/** 413: the body passes its limit. */
export class ContentTooLargeError extends JsonApiError {
  protected static override readonly defaults = { status: 413, title: 'Content Too Large' };
}

/** 415: the body is in a format that is not read. */
export class UnsupportedMediaTypeError extends JsonApiError {
  protected static override readonly defaults = { status: 415, title: 'Unsupported Media Type' };
}

/** 422: the document is well formed, but a value in it is not allowed. */
export class ValidationError extends JsonApiError {
  protected static override readonly defaults = { status: 422, title: 'Unprocessable Content' };
}

/** 428: the write needs an `If-Match` header. */
export class PreconditionRequiredError extends JsonApiError {
  protected static override readonly defaults = { status: 428, title: 'Precondition Required' };
}

/** 500: something unexpected failed. */
export class InternalServerError extends JsonApiError {
  protected static override readonly defaults = { status: 500, title: 'Internal Server Error' };
}

/** 503: the database is away, busy or too slow. */
export class ServiceUnavailableError extends JsonApiError {
  protected static override readonly defaults = { status: 503, title: 'Service Unavailable' };
}

const CLASSES = {
  BadRequestError,
  UnauthorizedError,
  ForbiddenError,
  NotFoundError,
  MethodNotAllowedError,
  NotAcceptableError,
  ConflictError,
  PreconditionFailedError,
  ContentTooLargeError,
  UnsupportedMediaTypeError,
  ValidationError,
  PreconditionRequiredError,
  InternalServerError,
  ServiceUnavailableError,
};

// A minifier renames classes, but not keys.
for (const [name, Kind] of Object.entries(CLASSES)) {
  Object.defineProperty(Kind, 'name', { value: name });
}

const BY_STATUS = new Map(
  Object.values(CLASSES).map((Kind): [number, typeof JsonApiError] => [new Kind().status, Kind]),
);

/** The subclass for a status, or the base class if it has none. */
export function errorClassOf(status: number): typeof JsonApiError {
  return BY_STATUS.get(status) ?? JsonApiError;
}
