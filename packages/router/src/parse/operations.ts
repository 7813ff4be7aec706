import { BadRequestError, ForbiddenError, NotFoundError } from '@resourcery/core';
import { checkInput, isJsonObject, quote, type IdentifierInput } from '@resourcery/core/internal';

import type { Application } from '../model/application';
import { overLimit, type Limits } from '../model/limits';
import { methodsOf, relationshipRoute, routeFor, type ResourceRoute } from '../model/routes';
import { segmentsOf } from '../model/segments';
import { unknownLocalId, type LocalIds } from './local-ids';
import { requiredMember, type WriteCommand } from './parsed-request';

/** The member of an atomic request that lists its operations. */
export const OPERATIONS = 'atomic:operations';

const METHODS = new Map<unknown, string>([
  ['add', 'POST'],
  ['update', 'PATCH'],
  ['remove', 'DELETE'],
]);

/** What an operation's `ref`, `href` and `lid` are resolved against. */
interface Batch {
  readonly application: Application;
  /** What the request's links start with. */
  readonly base: string;
  readonly localIds: LocalIds;
}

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
  { application, localIds }: Batch,
  target: IdentifierInput & { relationship?: string },
  pointer: string,
  isNew: boolean,
): ResourceRoute {
  const { type, lid, relationship: name } = target;
  const schema =
    application.registry.find(type) ??
    missing(`${pointer}/type`, `There is no type ${quote(type)}.`);
  const endpoint = application.endpointOf(schema);

  if (isNew) return { kind: 'collection', endpoint };

  const id = localIds.resolve(target);

  if (id === undefined) throw unknownLocalId(lid, `${pointer}/lid`);
  if (name === undefined) return { kind: 'resource', endpoint, id };

  return (
    relationshipRoute('relationship', endpoint, id, name) ??
    missing(`${pointer}/relationship`, `${type} has no relationship ${quote(name)}.`)
  );
}

function hostOf(url: string): string | undefined {
  return AUTHORITY.exec(url)?.[1]?.toLowerCase();
}

/** An `href` is only ever matched against the router's own routes. Nothing is fetched. */
function routeByHref({ application, base }: Batch, href: string): ResourceRoute {
  const { origin } = application;

  if (/[?#]/.test(href)) refuse('/href', '"href" cannot have a query string or a fragment.');

  const host = hostOf(href);

  // Without a host in `baseUrl` the router does not know its own name, and takes any.
  const isElsewhere = host !== undefined && host !== (hostOf(origin) ?? host);

  const path = href.replace(AUTHORITY, '').replace(/^(?:\.\/|\/)?/, '/');
  const start = [base.replace(AUTHORITY, ''), base.slice(origin.length)].find((one) =>
    path.startsWith(`${one}/`),
  );
  const route = routeFor(application, segmentsOf(path.slice(start?.length)) ?? []);

  return route && 'endpoint' in route && route.kind !== 'action' && !isElsewhere
    ? route
    : missing('/href', `${quote(href)} is not a URL of a resource here.`);
}

function routeOf(batch: Batch, { op, ref, href, data }: Record<string, unknown>): ResourceRoute {
  if (href !== undefined) {
    if (ref !== undefined) refuse('', 'An operation cannot have both "ref" and "href".');

    return typeof href === 'string'
      ? routeByHref(batch, href)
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

    return routeByIdentifier(batch, ref as IdentifierInput, '/ref', false);
  }

  if (op === 'remove') refuse('', 'A remove operation needs "ref" or "href".');

  checkInput((checker) => checker.resource(data, '/data', op !== 'add'));

  const { type, id, lid } = data as IdentifierInput;

  return routeByIdentifier(batch, { type, id, lid }, '/data', op === 'add');
}

/** Reads one operation as the request that it stands for. Pointers are relative to the operation. */
export function commandFor(batch: Batch, operation: unknown): WriteCommand {
  if (!isJsonObject(operation)) refuse('', 'An operation must be an object.');

  checkInput((checker) => checker.meta(operation, ''));

  const { op, data, meta } = operation;
  const method =
    METHODS.get(op) ??
    refuse(op === undefined ? '' : '/op', '"op" must be "add", "update" or "remove".');

  if (data === undefined && op !== 'remove') refuse('', 'The member "data" is missing.');

  const route = routeOf(batch, operation);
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

  const isOn = methodsOf(batch.application, route)[method];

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
