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

/** Reads a response. Throws if it claims to be JSON:API and is not. */
export async function readResponse<Data>(
  response: Response,
  request: string,
): Promise<TestResponse<Data>> {
  const text = await response.text();
  const headers = Object.fromEntries(response.headers);
  const type = headers['content-type'] ?? '';
  const body = (text !== '' && type.includes('json') ? JSON.parse(text) : {}) as ResponseBody<Data>;

  if (text !== '' && type.startsWith(JSON_API)) {
    const results = (body['atomic:results'] ?? []).filter(({ data }) => data);
    const faults = [body, ...results].flatMap((document) => validateDocument(document, 'response'));

    if (faults.length > 0) {
      const list = faults.map(({ source, detail }) => `\n- ${source?.pointer}: ${detail}`).join('');

      throw new Error(`The response to ${request} is not valid JSON:API:${list}`);
    }
  }

  return { status: response.status, headers, text, body };
}
