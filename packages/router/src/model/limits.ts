import { BadRequestError, ModelError, type ErrorObject } from '@resourcery/core';

/** How much one request may ask for. */
export interface Limits {
  /** Bytes in a body. */
  body: number;
  /** Characters in a path and query string. Node's own `maxHeaderSize` applies first. */
  url: number;
  /** Levels of nesting in a JSON body or filter. */
  jsonDepth: number;
  /** Values of any kind in a JSON body. Each takes far more memory than its text. */
  jsonValues: number;
  /** Characters in the name of a JSON member, which every pointer below it repeats. */
  jsonName: number;
  pageSize: number;
  /** Relationships in one include path. */
  includeDepth: number;
  /** Relationships in all include paths together. */
  includeEdges: number;
  /** Resources in one response, or in one bulk delete. */
  resources: number;
  /** Characters of resource text in one response. */
  response: number;
  filterConditions: number;
  filterDepth: number;
  /** Values in one list of a filter. */
  filterValues: number;
  /** Operations in one atomic request. */
  operations: number;
  /** Milliseconds in the database for one request. */
  databaseTime: number;
}

const DEFAULTS: Limits = {
  body: 10 * 1024 * 1024,
  url: 128 * 1024,
  jsonDepth: 64,
  jsonValues: 500_000,
  jsonName: 1024,
  pageSize: 1000,
  includeDepth: 6,
  includeEdges: 30,
  resources: 50_000,
  response: 128 * 1024 * 1024,
  filterConditions: 200,
  filterDepth: 12,
  filterValues: 2000,
  operations: 1000,
  databaseTime: 30_000,
};

/** The application's limits over the defaults. */
export function resolveLimits(given: Partial<Limits> = {}): Limits {
  const chosen = Object.entries<number | undefined>(given).filter(
    ([, value]) => value !== undefined,
  );

  for (const [name, value = 0] of chosen) {
    if (!Object.hasOwn(DEFAULTS, name)) {
      throw new ModelError([
        `limits.${name} does not exist. Use: ${Object.keys(DEFAULTS).join(', ')}.`,
      ]);
    }

    if (!Number.isSafeInteger(value) || value < 1) {
      throw new ModelError([`limits.${name} must be a positive integer.`]);
    }
  }

  return { ...DEFAULTS, ...Object.fromEntries(chosen) };
}

/** The 400 for a request that exceeds a limit. */
export function overLimit(
  limit: string,
  detail: string,
  source?: ErrorObject['source'],
): BadRequestError {
  return new BadRequestError({
    code: 'limit-exceeded',
    detail: `${detail} (limits.${limit})`,
    source,
    meta: { limit },
  });
}

/** The 400 for a response with more resources than the limit. */
export function tooManyResources({ resources }: Limits): BadRequestError {
  const detail = `A response may have at most ${resources} resources. Ask for a smaller page, include less, or use includeLimit.`;

  return overLimit('resources', detail, { parameter: 'include' });
}

/** Stops a response that has grown too long, since few resources can still be a great deal of text. */
export function checkResponseLength({ response }: Limits, length: number): void {
  if (length <= response) return;

  throw overLimit(
    'response',
    `A response may have at most ${response} characters. Ask for fewer resources or fields.`,
  );
}
