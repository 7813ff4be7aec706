import { branchesOf } from '@resourcery/store/internal';

import type { Endpoint } from '../model/endpoint';
import { methodsOf, pathOf, type ResourceRoute } from '../model/routes';
import { atomicOperation } from './atomic-operations';
import type { Components } from './components';
import type { Part } from './json-schema';
import { operationObject, type Operations } from './operation';
import { idParameter, ownParameters } from './parameters';
import { linkageOperations, relatedOperations } from './relationship-operations';
import { actionOperations, collectionOperations, resourceOperations } from './resource-operations';

const ID = '{id}';

function* routesOf(endpoint: Endpoint): Iterable<ResourceRoute> {
  yield { kind: 'collection', endpoint };
  yield { kind: 'resource', endpoint, id: ID };

  for (const action of endpoint.options.actions ?? []) {
    yield { kind: 'action', endpoint, id: ID, action };
  }

  for (const kind of ['related', 'relationship'] as const) {
    for (const relationship of endpoint.schema.relationships) {
      yield { kind, endpoint, id: ID, relationship };
    }
  }
}

function operationsAt(components: Components, route: ResourceRoute): Operations {
  switch (route.kind) {
    case 'collection':
      return collectionOperations(components, route.endpoint);
    case 'resource':
      return resourceOperations(components, route.endpoint);
    case 'action':
      return actionOperations(components, route.endpoint, route.action);
    case 'related':
      return relatedOperations(components, route);
    case 'relationship':
      return linkageOperations(components, route);
  }
}

function pathItem(components: Components, route: ResourceRoute): Part | undefined {
  const { application } = components;
  const { endpoint } = route;
  const isOn = methodsOf(application, route);
  const operations: Record<string, Part> = {};

  for (const [method, build] of Object.entries(operationsAt(components, route))) {
    if (!build || !isOn[method]) continue;

    operations[method.toLowerCase()] = operationObject(
      components,
      endpoint.schema.type,
      method,
      build(),
    );
  }

  if (Object.keys(operations).length === 0) return undefined;

  const [target] = 'relationship' in route ? branchesOf(route.relationship) : [];
  const parameters = [
    ...('id' in route ? [idParameter(endpoint)] : []),
    ...ownParameters(target ? [endpoint, application.endpointOf(target)] : [endpoint]),
  ];

  return { parameters: parameters.length > 0 ? parameters : undefined, ...operations };
}

/** Each URL that has a method switched on, below the prefix. */
export function describePaths(components: Components): Part {
  const paths: Record<string, Part | undefined> = {};

  for (const endpoint of components.application.endpoints.values()) {
    for (const route of routesOf(endpoint)) paths[pathOf(route, ID)] = pathItem(components, route);
  }

  const post = atomicOperation(components);

  return { ...paths, '/operations': post && { post } };
}
