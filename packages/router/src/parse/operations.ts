import { BadRequestError, ForbiddenError, NotFoundError } from '@resourcery/core';
import { checkInput, isJsonObject, quote, type IdentifierInput } from '@resourcery/core/internal';

import type { Exchange } from '../operate/exchange';
import { unknownLocalId } from '../operate/input';
import type { WriteCommand } from '../operate/write';
import { methodsOf, routeFor, type ResourceRoute } from '../route/routes';
import { segmentsOf } from '../route/segments';
import { overLimit, type Limits } from '../setup/limits';
import { requiredMember } from './body';

/** The member of an atomic request that lists its operations. */
export const OPERATIONS = 'atomic:operations';

const METHODS = new Map<unknown, string>([
  ['add', 'POST'],
  ['update', 'PATCH'],
  ['remove', 'DELETE'],
]);

const AUTHORITY = /^(?:https?:)?\/\/([^/]*)/i;

function refuse(pointer: string, detail: string): never {
  throw new BadRequestError({ code: 'invalid-document', detail, source: { pointer } });
}

function missing(pointer: string, detail: string): never {
  throw new NotFoundError({ code: 'not-found', detail, source: { pointer } });
}

/** The operations of an atomic request, each still unchecked. */
export function operationsIn(body: unknown, limits: Limits): readonly unknown[] {
  const operations = requiredMember(body, OPERATIONS);
  const pointer = `/${OPERATIONS}`;

  for (const name of ['data', 'included', 'atomic:results']) {
    if ((body as Record<string, unknown>)[name] !== undefined) {
      refuse(`/${name}`, `An atomic request cannot have "${name}".`);
    }
  }

  if (!Array.isArray(operations) || operations.length === 0) {
    refuse(pointer, `"${OPERATIONS}" must be an array of one or more operations.`);
  }

  if (operations.length > limits.operations) {
    throw overLimit('operations', `A request may have at most ${limits.operations} operations.`, {
      pointer,
    });
  }

  return operations;
}

/** The route of the resource that a `ref`, or an operation's own data, names. */
function routeByIdentifier(
  exchange: Exchange,
  target: IdentifierInput & { relationship?: string },
  pointer: string,
  isNew: boolean,
): ResourceRoute {
  const { type, lid, relationship: name } = target;
  const schema =
    exchange.application.registry.find(type) ??
    missing(`${pointer}/type`, `There is no type ${quote(type)}.`);
  const endpoint = exchange.application.endpointOf(schema);

  if (isNew) return { kind: 'collection', endpoint };

  const id = target.id ?? exchange.localIdentifier(type, lid ?? '')?.id;

  if (id === undefined) throw unknownLocalId(lid, `${pointer}/lid`);
  if (name === undefined) return { kind: 'resource', endpoint, id: String(id) };

  const relationship = schema.field(name);

  return relationship && relationship.kind !== 'attribute'
    ? { kind: 'relationship', endpoint, id: String(id), relationship }
    : missing(`${pointer}/relationship`, `${type} has no relationship ${quote(name)}.`);
}

function hostOf(url: string): string | undefined {
  return AUTHORITY.exec(url)?.[1]?.toLowerCase();
}

/** An `href` is only ever matched against the router's own routes. Nothing is fetched. */
function routeByHref({ application, request }: Exchange, href: string): ResourceRoute {
  const { origin } = application;

  if (/[?#]/.test(href)) refuse('/href', '"href" cannot have a query string or a fragment.');

  const host = hostOf(href);

  // Without a host in `baseUrl` the router does not know its own name, and takes any.
  const isElsewhere = host !== undefined && host !== (hostOf(origin) ?? host);

  const path = href.replace(AUTHORITY, '').replace(/^(?:\.\/|\/)?/, '/');
  const start = [request.base.replace(AUTHORITY, ''), request.base.slice(origin.length)].find(
    (base) => path.startsWith(`${base}/`),
  );
  const route = routeFor(application, segmentsOf(path.slice(start?.length)) ?? []);

  return route && 'endpoint' in route && route.kind !== 'action' && !isElsewhere
    ? route
    : missing('/href', `${quote(href)} is not a URL of a resource here.`);
}

function routeOf(
  exchange: Exchange,
  { op, ref, href, data }: Record<string, unknown>,
): ResourceRoute {
  if (href !== undefined) {
    if (ref !== undefined) refuse('', 'An operation cannot have both "ref" and "href".');

    return typeof href === 'string'
      ? routeByHref(exchange, href)
      : refuse('/href', '"href" must be a string.');
  }

  if (ref !== undefined) {
    checkInput((checker) => {
      checker.identifier(ref, '/ref');
      if (isJsonObject(ref)) checker.strings(ref, '/ref', ['relationship']);
    });

    const { id, lid } = ref as IdentifierInput;
    if (id !== undefined && lid !== undefined) {
      refuse('/ref', '"ref" cannot have both "id" and "lid".');
    }

    return routeByIdentifier(exchange, ref as IdentifierInput, '/ref', false);
  }

  if (op === 'remove') refuse('', 'A remove operation needs "ref" or "href".');

  checkInput((checker) => checker.resource(data, '/data', op !== 'add'));

  const { type, id, lid } = data as IdentifierInput;

  return routeByIdentifier(exchange, { type, id, lid }, '/data', op === 'add');
}

/** Reads one operation as the request that it stands for. Pointers are relative to the operation. */
export function commandFor(exchange: Exchange, operation: unknown): WriteCommand {
  if (!isJsonObject(operation)) refuse('', 'An operation must be an object.');

  checkInput((checker) => checker.meta(operation, ''));

  const { op, data, meta } = operation;
  const method =
    METHODS.get(op) ??
    refuse(op === undefined ? '' : '/op', '"op" must be "add", "update" or "remove".');

  if (data === undefined && op !== 'remove') refuse('', 'The member "data" is missing.');

  const route = routeOf(exchange, operation);
  const ifMatch = isJsonObject(meta) ? meta.ifMatch : undefined;

  if (data === undefined && route.kind === 'relationship') {
    refuse('', 'The member "data" is missing.');
  }
  if (method === 'DELETE' && route.kind === 'collection') {
    refuse('/href', 'A remove operation must name one resource.');
  }
  if (ifMatch !== undefined && typeof ifMatch !== 'string') {
    refuse('/meta/ifMatch', '"ifMatch" must be a string.');
  }

  const isOn = methodsOf(exchange.application, route)[method];

  // The request's own method is right, so 405 and its Allow header would mislead.
  if (!isOn) {
    const detail = `The operation "${String(op)}" is not possible on this target.`;

    throw new (isOn === false ? ForbiddenError : BadRequestError)({
      code: 'method-not-allowed',
      detail,
      source: { pointer: '/op' },
    });
  }

  return { route, method, data, preconditions: { ifMatch } };
}
