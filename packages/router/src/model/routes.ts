import { NotFoundError, type RelationshipSchema } from '@resourcery/core';
import { branchesOf } from '@resourcery/store/internal';

import type { Application } from './application';
import type { Operation } from './controller';
import type { Endpoint } from './endpoint';
import { nameIn, valueIn } from './segments';

interface OnResource {
  readonly endpoint: Endpoint;
  readonly id: string;
}

/** The URL of a relationship, or of its related resources. */
export interface RelationshipRoute extends OnResource {
  readonly kind: 'related' | 'relationship';
  readonly relationship: RelationshipSchema;
}

/** A URL that concerns resources of one type. */
export type ResourceRoute =
  | { readonly kind: 'collection'; readonly endpoint: Endpoint }
  | ({ readonly kind: 'resource' } & OnResource)
  | ({ readonly kind: 'action'; readonly action: string } & OnResource)
  | RelationshipRoute;

/** What a URL names. */
export type Route =
  | ResourceRoute
  | { readonly kind: 'operations' }
  | { readonly kind: 'openapi' }
  | { readonly kind: 'docs'; readonly asset: string | undefined };

/** The route of a type's relationship of this name, if it has one. */
export function relationshipRoute(
  kind: RelationshipRoute['kind'],
  endpoint: Endpoint,
  id: string,
  name: string,
): RelationshipRoute | undefined {
  const relationship = endpoint.schema.field(name);

  return relationship && relationship.kind !== 'attribute'
    ? { kind, endpoint, id, relationship }
    : undefined;
}

/** The route for the percent-encoded segments after the prefix, if there is one. */
export function routeFor(application: Application, segments: readonly string[]): Route | undefined {
  const [path = '', second, third, fourth] = segments.map(nameIn);
  const endpoint = application.endpointAt(path);

  if (!endpoint) {
    if (path === 'docs' && application.options.docs && third === undefined) {
      return { kind: 'docs', asset: second };
    }
    if (second !== undefined) return undefined;
    if (path === 'operations') return { kind: 'operations' };

    return path === 'openapi.json' ? { kind: 'openapi' } : undefined;
  }

  if (segments[1] === undefined) return { kind: 'collection', endpoint };

  const id = valueIn(segments[1]);

  if (third === undefined) return { kind: 'resource', endpoint, id };

  if (fourth === undefined) {
    return endpoint.options.actions?.includes(third)
      ? { kind: 'action', endpoint, id, action: third }
      : relationshipRoute('related', endpoint, id, third);
  }

  return third === 'relationships' && segments.length === 4
    ? relationshipRoute('relationship', endpoint, id, fourth)
    : undefined;
}

/** The path of a route below the prefix. `id` is what stands for the id, already encoded. */
export function pathOf(route: Route, id: string): string {
  switch (route.kind) {
    case 'collection':
      return `/${route.endpoint.segment}`;
    case 'resource':
      return `/${route.endpoint.segment}/${id}`;
    case 'action':
      return `/${route.endpoint.segment}/${id}/${encodeURIComponent(route.action)}`;
    case 'related':
      return `/${route.endpoint.segment}/${id}/${encodeURIComponent(route.relationship.name)}`;
    case 'relationship':
      return `/${route.endpoint.segment}/${id}/relationships/${encodeURIComponent(route.relationship.name)}`;
    default:
      return route.kind === 'openapi' ? '/openapi.json' : `/${route.kind}`;
  }
}

/** Whether a method only reads. */
export function isRead(method: string): boolean {
  return method === 'GET' || method === 'HEAD';
}

/** For each method that a route could take, whether it is switched on. */
export function methodsOf(
  application: Application,
  route: Route,
): Readonly<Record<string, boolean>> {
  if (route.kind === 'operations' || route.kind === 'action') return { POST: true };
  if (route.kind === 'openapi' || route.kind === 'docs') return { GET: true };

  const { operations, options } = route.endpoint;

  if (route.kind === 'collection') {
    return {
      GET: operations.has('list'),
      POST: operations.has('create'),
      DELETE: options.bulkDelete === true,
    };
  }

  const GET = operations.has('read');

  if (route.kind === 'resource') {
    return {
      GET,
      PUT: options.upsert === true,
      PATCH: operations.has('update'),
      DELETE: operations.has('delete'),
    };
  }

  const isToMany = route.relationship.kind === 'to-many';

  if (route.kind === 'relationship') {
    const PATCH = operations.has('update');

    return isToMany ? { GET, POST: PATCH, PATCH, DELETE: PATCH } : { GET, PATCH };
  }

  const targetsAllow = (operation: Operation): boolean =>
    GET &&
    branchesOf(route.relationship).some((target) =>
      application.endpointOf(target).operations.has(operation),
    );

  return isToMany
    ? { GET, POST: targetsAllow('create') }
    : { GET, PATCH: targetsAllow('update'), DELETE: targetsAllow('delete') };
}

/** Whether a body means anything here. One on DELETE is ignored, except at a relationship URL. */
export function takesBody(route: Route, method: string): boolean {
  return method === 'DELETE' ? route.kind === 'relationship' : !isRead(method);
}

/** The 404 for a URL that no route has. */
export function notServed(): NotFoundError {
  return new NotFoundError({ code: 'not-found', detail: 'Nothing is served at this URL.' });
}
