import { JSON_API } from '../parse/media-types';
import type { Components } from './components';
import { ANY_OBJECT, object, type Part } from './json-schema';
import { BODY_FAILURES, failures, type Failure } from './outcomes';
import { conditionParameter } from './parameters';

/** What differs from one operation to the next. */
export interface Operation {
  /** The end of its `operationId`, after the type. */
  readonly name: string;
  readonly summary: string;
  readonly description?: string | undefined;
  readonly parameters?: readonly Part[];
  /** The shape of `data` in the request's document. */
  readonly data?: Part;
  /** The request's body, where it is not such a document. */
  readonly requestBody?: Part;
  /** The successful responses. */
  readonly outcomes: Part;
  readonly failures?: readonly Failure[];
  /** Whether it takes `If-Match`, and whether it must have it. */
  readonly ifMatch?: 'allowed' | 'required';
}

/** The operations at a URL, by method. Each is built only if its method is switched on. */
export type Operations = Readonly<Record<string, (() => Operation) | undefined>>;

function conditionsOf({ ifMatch }: Operation, method: string): Part[] {
  if (method === 'GET') {
    return [conditionParameter('If-None-Match', 'The ETag of a response that the client holds.')];
  }

  const description = 'An ETag of the resource. The write is refused if it has changed since.';

  return ifMatch ? [conditionParameter('If-Match', description, ifMatch === 'required')] : [];
}

/** Builds a complete OpenAPI operation, adding the common parameters and error responses. */
export function operationObject(
  components: Components,
  type: string,
  method: string,
  operation: Operation,
): Part {
  const { name, summary, description, data, ifMatch, parameters = [] } = operation;
  const schema = data && object({ data, meta: ANY_OBJECT }, ['data']);

  const statuses: Failure[] = [
    ...(operation.failures ?? []),
    ...(data ? BODY_FAILURES : []),
    ...(ifMatch ? [412 as const] : []),
    ...(ifMatch === 'required' ? [428 as const] : []),
  ];

  return {
    operationId: `${type}.${name}`,
    tags: [type],
    summary,
    description,
    parameters: [...parameters, ...conditionsOf(operation, method)],
    requestBody: schema
      ? { required: true, content: { [JSON_API]: { schema } } }
      : operation.requestBody,
    responses: { ...operation.outcomes, ...failures(components, statuses) },
  };
}
