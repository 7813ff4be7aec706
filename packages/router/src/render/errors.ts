import { validateHeaderName, validateHeaderValue } from 'node:http';

import {
  BadRequestError,
  ConflictError,
  InternalServerError,
  JsonApiError,
  ServiceUnavailableError,
  ValidationError,
  type FieldSchema,
} from '@resourcery/core';
import {
  includesField,
  isJsonObject,
  pointerToField,
  type ResourceInput,
} from '@resourcery/core/internal';
import { StoreError } from '@resourcery/store';
import { QueryError } from '@resourcery/store/internal';

import { overLimit } from '../model/limits';
import type { WriteCommand } from '../parse/parsed-request';
import { DOCUMENT_START } from './document-text';
import { withDocument, type HttpResponse } from './response';

/** The header that tells a client to send the same request again shortly. */
export const RETRY_SOON = { 'retry-after': '1' };

function fromStoreError(error: StoreError, pointer?: string): JsonApiError {
  const options = {
    detail: error.message,
    source: pointer === undefined ? undefined : { pointer },
    cause: error,
  };

  switch (error.failure) {
    case 'duplicate':
      return new ConflictError({ ...options, code: 'duplicate' });
    case 'reference':
      return new ConflictError({ ...options, code: 'reference' });
    case 'required':
      return new ValidationError({ ...options, code: 'required' });
    case 'value':
      return new ValidationError({ ...options, code: 'invalid-value' });
    case 'query':
      return new BadRequestError({ ...options, code: 'invalid-parameter' });
    case 'retry':
      return new ConflictError({
        code: 'write-conflict',
        detail: 'This write collided with another one and nothing was stored. Retry the request.',
        headers: RETRY_SOON,
        cause: error,
      });
    case 'unavailable':
      return new ServiceUnavailableError({ ...options, code: 'unavailable', headers: RETRY_SOON });
    case 'timeout':
      return new ServiceUnavailableError({
        code: 'limit-exceeded',
        detail: `${error.message} (limits.databaseTime)`,
        meta: { limit: 'databaseTime' },
        headers: RETRY_SOON,
        cause: error,
      });
  }
}

/** Any other `QueryError` that gets this far is a mistake in the application's own query. */
function fromExceededLimit(error: unknown): JsonApiError | undefined {
  return error instanceof QueryError && error.limit
    ? overLimit(error.limit, error.message)
    : undefined;
}

/** Where in a write's document the member at fault stands, if it is one of the written resource's. */
function pointerFor(
  { member, failure }: StoreError,
  { route, method, data }: WriteCommand,
): string | undefined {
  if (route.kind === 'relationship') return '/data';
  if (!member || route.kind === 'action' || method === 'DELETE' || !isJsonObject(data)) {
    return undefined;
  }

  const subject = member.schema.root.family.find(({ type }) => type === data.type);
  if (member.kind === 'id') return subject && (data.id === undefined ? '/data' : '/data/id');

  const own = subject?.member(member.property) as FieldSchema | undefined;

  // For a foreign key in another row, the pointer names its inverse in the written resource.
  const inverses =
    member.kind === 'attribute'
      ? []
      : member.targets.filter(({ type }) => type === data.type).map((one) => member.inverseOn(one));

  const fields = [own, ...inverses].filter(
    (field): field is FieldSchema =>
      field !== undefined && field.schema.field(field.name) === field,
  );

  const sent = fields.find((field) => includesField(data as unknown as ResourceInput, field));
  const field = sent ?? (failure === 'required' ? fields[0] : undefined);

  return field ? pointerToField(field) : '/data';
}

/** Gives a store's refusal of a write its status and pointer. Any other error passes unchanged. */
export function fromWriteFailure(error: unknown, command: WriteCommand): unknown {
  if (error instanceof StoreError) return fromStoreError(error, pointerFor(error, command));

  return fromExceededLimit(error) ?? error;
}

/** What a client is told of an error. An unexpected one shows nothing of itself, unless debugging. */
export function toJsonApiError(error: unknown, isDebugging: boolean): JsonApiError {
  if (error instanceof JsonApiError) return error;
  if (error instanceof StoreError) return fromStoreError(error);

  const exceededLimit = fromExceededLimit(error);
  if (exceededLimit) return exceededLimit;

  const { message, stack } = (error ?? {}) as Partial<Error>;

  return new InternalServerError({
    code: 'internal',
    detail: isDebugging ? (message ?? String(error)) : 'Something went wrong on the server.',
    meta: isDebugging ? { stack } : undefined,
  });
}

/** The response for an error. Throws if the application gave it headers or meta that cannot be sent. */
export function errorResponse(error: JsonApiError, id: string | undefined): HttpResponse {
  const headers: Record<string, string> =
    error.status === 401 ? { 'www-authenticate': 'Bearer' } : {};

  for (const [name, value] of Object.entries(error.headers ?? {})) {
    validateHeaderName(name);
    validateHeaderValue(name, value);
    headers[name.toLowerCase()] = value;
  }

  const errors = error.errors.map((problem) => ({ id, ...problem.toJSON() }));

  return withDocument(
    error.status,
    Buffer.from(`${DOCUMENT_START},"errors":${JSON.stringify(errors)}}`),
    headers,
  );
}
