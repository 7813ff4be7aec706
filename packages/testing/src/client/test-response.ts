import {
  validateDocument,
  type Document,
  type ErrorObject,
  type ResourceObject,
} from '@resourcery/core';

/** Any document that a router sends. Members that it does not have are undefined. */
export interface ResponseBody<Data> extends Document<Data> {
  errors?: ErrorObject[];
  'atomic:results'?: { data?: ResourceObject }[];
}

/** A response that has been read and checked. */
export interface TestResponse<Data = ResourceObject | ResourceObject[] | null> {
  readonly status: number;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly text: string;
  /** The parsed document, or an empty object if there is none. */
  readonly body: ResponseBody<Data>;
}

const JSON_API = 'application/vnd.api+json';

function parse<Data>(text: string, request: string): ResponseBody<Data> {
  try {
    return JSON.parse(text) as ResponseBody<Data>;
  } catch (cause) {
    throw new Error(`The response to ${request} is not JSON: ${text.slice(0, 200)}`, { cause });
  }
}

/** One line for each error in a document, and in its atomic results. */
function documentErrors(body: ResponseBody<unknown>): string[] {
  const check = (document: unknown, base: string): string[] =>
    validateDocument(document, 'response').map(
      ({ source, detail }) => `${base}${source?.pointer ?? ''}: ${detail}`,
    );

  return [
    ...check(body, ''),
    ...(body['atomic:results'] ?? []).flatMap((result, index) =>
      result.data ? check(result, `/atomic:results/${index}`) : [],
    ),
  ];
}

/** Reads a response. Throws if it claims to be JSON:API and is not. */
export async function readResponse<Data>(
  response: Response,
  request: string,
): Promise<TestResponse<Data>> {
  const text = await response.text();
  const headers = Object.fromEntries(response.headers);
  const type = text === '' ? '' : (headers['content-type'] ?? '');
  const body = type.includes('json') ? parse<Data>(text, request) : ({} as ResponseBody<Data>);
  const errors = type.startsWith(JSON_API) ? documentErrors(body) : [];

  if (errors.length > 0) {
    throw new Error(`The response to ${request} is not valid JSON:API:\n- ${errors.join('\n- ')}`);
  }

  return { status: response.status, headers, text, body };
}
