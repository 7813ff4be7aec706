import { JsonApiError, type Registry, type Schema } from '@resourcery/core';
import { refuseModelProblems } from '@resourcery/core/internal';
import { QueryError, totalOrder } from '@resourcery/store/internal';

import type { Controllers } from '../hooks/controllers';
import { trustedSort } from '../hooks/list-query';
import type { Application } from '../model/application';
import { OPERATIONS, type Operation } from '../model/controller';
import type { Endpoint } from '../model/endpoint';
import type { Limits } from '../model/limits';
import { parseInclude } from '../parse/include';
import { checkEndpoint } from './check-endpoint';

const DEFAULT_PAGE_SIZE = 25;

function endpointFor(schema: Schema, controllers: Controllers, limits: Limits): Endpoint {
  const controller = controllers.of(schema);
  const options = controller?.options ?? {};
  const path = (controller?.resource === schema.model ? options.path : undefined) ?? schema.type;
  const isStored = options.stored ?? true;
  const isPossible = (operation: Operation): boolean =>
    isStored || controllers.has(schema, operation);

  return {
    schema,
    path,
    segment: encodeURIComponent(path),
    operations: new Set(options.operations ?? OPERATIONS.filter(isPossible)),
    options,
    pageSize: options.pageSize ?? Math.min(DEFAULT_PAGE_SIZE, limits.pageSize),
    isStored,
    canPageByCursor: !controllers.has(schema, 'list'),
    defaultSort: totalOrder(schema),
    defaultInclude: undefined,
  };
}

/** Works out how each resource is served, and refuses the mistakes in its controller. */
export function resolveEndpoints(
  registry: Registry,
  controllers: Controllers,
  limits: Limits,
  servesDocs: boolean,
): Map<Schema, Endpoint> {
  const problems = [...controllers.problems];
  const endpoints = new Map<Schema, Endpoint>();
  const paths = new Map<string, Schema>();

  for (const schema of registry.schemas) {
    const endpoint = endpointFor(schema, controllers, limits);
    const twin = paths.get(endpoint.path);

    if (twin) {
      problems.push(
        `${twin.model.name} and ${schema.model.name} are both served at "${endpoint.path}". Change one path.`,
      );
    }

    problems.push(...checkEndpoint(endpoint, controllers, limits, servesDocs));
    paths.set(endpoint.path, schema);
    endpoints.set(schema, endpoint);
  }

  for (const { schema, isStored } of endpoints.values()) {
    if (isStored !== endpoints.get(schema.root)?.isStored) {
      problems.push(
        `${schema.model.name} and ${schema.root.model.name} are one hierarchy, so their controllers must agree on stored.`,
      );
    }
  }

  refuseModelProblems(problems);

  return endpoints;
}

/** Reads each default sort and include. That needs the open store, which knows the custom sort keys. */
export function resolveDefaults(application: Application): void {
  const problems: string[] = [];

  for (const endpoint of application.endpoints.values()) {
    const { schema, options } = endpoint;

    try {
      if (options.defaultSort) {
        endpoint.defaultSort = trustedSort(
          schema,
          options.defaultSort,
          application.trustedQueryContext,
        );
      }

      if (options.defaultInclude) {
        endpoint.defaultInclude = parseInclude(
          [schema],
          options.defaultInclude,
          application.limits,
          true,
        );
      }
    } catch (error) {
      if (!(error instanceof QueryError || error instanceof JsonApiError)) throw error;

      problems.push(
        `The controller of ${schema.model.name} has a wrong defaultSort or defaultInclude: ${error.message}`,
      );
    }
  }

  refuseModelProblems(problems);
}
