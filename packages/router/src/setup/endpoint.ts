import { JsonApiError, type Class, type Registry, type Schema } from '@resourcery/core';
import { isMemberName, lineageOf, refuseModelProblems } from '@resourcery/core/internal';
import type { SortKey } from '@resourcery/store';
import { QueryError, totalOrder } from '@resourcery/store/internal';

import { bindingOf, type ControllerOptions, type Operation } from '../controllers/controller';
import type { Hooks } from '../controllers/hooks';
import { trustedSort } from '../controllers/list-query';
import type { Provider, Services } from '../controllers/services';
import { parseInclude, type IncludeTree } from '../parse/include';
import type { Application } from './application';
import type { Limits } from './limits';

const OPERATIONS: readonly Operation[] = ['list', 'read', 'create', 'update', 'delete'];
const RESERVED_PATHS = ['operations', 'openapi.json', 'docs'];
const DEFAULT_PAGE_SIZE = 25;

/** One resource type as it is served, with every controller option settled. */
export interface Endpoint {
  readonly schema: Schema;
  /** The URL segment, not encoded. */
  readonly path: string;
  /** The URL segment as it stands in links. */
  readonly segment: string;
  readonly operations: ReadonlySet<Operation>;
  readonly options: ControllerOptions;
  readonly pageSize: number;
  readonly isStored: boolean;
  readonly controller: Provider<Hooks<object>> | undefined;
  /** Whether the controller has a method of this name. */
  readonly has: (method: keyof Hooks<object>) => boolean;
  defaultSort: readonly SortKey[];
  defaultInclude: IncludeTree | undefined;
}

interface Bound {
  readonly model: Class;
  readonly options: ControllerOptions;
  readonly provider: Provider<Hooks<object>>;
}

function endpointFor(
  schema: Schema,
  bound: Bound | undefined,
  isOwn: boolean,
  limits: Limits,
): Endpoint {
  const options = bound?.options ?? {};
  const path = (isOwn ? options.path : undefined) ?? schema.type;
  const isStored = options.stored ?? true;
  const sample = bound?.provider.sample;
  const has = (method: keyof Hooks<object>): boolean => typeof sample?.[method] === 'function';

  return {
    schema,
    path,
    segment: encodeURIComponent(path),
    operations: new Set(options.operations ?? OPERATIONS.filter((name) => isStored || has(name))),
    options,
    pageSize: options.pageSize ?? Math.min(DEFAULT_PAGE_SIZE, limits.pageSize),
    isStored,
    controller: bound?.provider,
    has,
    defaultSort: totalOrder(schema),
    defaultInclude: undefined,
  };
}

function* checkEndpoint(endpoint: Endpoint, limits: Limits): Iterable<string> {
  const { schema, path, operations, options, pageSize, isStored, controller, has } = endpoint;
  const owner = `The controller of ${schema.model.name}`;

  if (!/^[^/]+$/.test(path) || RESERVED_PATHS.includes(path)) {
    yield `${schema.model.name} cannot be served at "${path}". Give its controller a path of one segment, other than ${RESERVED_PATHS.join(', ')}.`;
  }

  if (!Number.isInteger(pageSize) || pageSize < 1 || pageSize > limits.pageSize) {
    yield `${owner} has a pageSize that is not from 1 to limits.pageSize (${limits.pageSize}).`;
  }

  for (const operation of operations) {
    if (!OPERATIONS.includes(operation)) {
      yield `${owner} has the unknown operation "${operation}". Use: ${OPERATIONS.join(', ')}.`;
    } else if (
      !isStored &&
      !(has(operation) && (operation === 'list' || operation === 'create' || has('read')))
    ) {
      yield `${owner} has stored: false, so "${operation}" needs a method of that name. update and delete need read too.`;
    }
  }

  if (options.upsert && !(operations.has('create') && operations.has('update'))) {
    yield `${owner} has upsert, which needs the operations "create" and "update".`;
  }

  if (options.bulkDelete && !(operations.has('delete') && isStored)) {
    yield `${owner} has bulkDelete, which needs the operation "delete" and a stored resource.`;
  }

  for (const action of options.actions ?? []) {
    if (typeof Reflect.get(controller?.sample ?? {}, action) !== 'function') {
      yield `${owner} lists the action "${action}" but has no method of that name.`;
    } else if (schema.field(action) ?? action === 'relationships') {
      yield `${owner} has the action "${action}", whose URL is taken. Rename the method.`;
    }
  }

  for (const name of options.parameters ?? []) {
    if (!isMemberName(name) || /^[a-z]+$/.test(name)) {
      yield `${owner} has the parameter "${name}". JSON:API reserves names of only a to z: use one such as "searchTerm".`;
    }
  }
}

/** Pairs each resource with its controller. A subclass without one uses its parent's. */
export function settleEndpoints(
  registry: Registry,
  controllers: readonly Class[],
  services: Services,
  limits: Limits,
): Map<Schema, Endpoint> {
  const problems: string[] = [];
  const byResource = new Map<Class, Bound>();

  for (const model of controllers) {
    const binding = bindingOf(model);
    const twin = binding && byResource.get(binding.resource);

    if (!binding) {
      problems.push(`${model.name} is not a controller. Put @Controller(Class) on it.`);
    } else if (!registry.find(binding.resource)) {
      problems.push(
        `${model.name} controls ${binding.resource.name}, which is not in resources. Add it there.`,
      );
    } else if (twin) {
      problems.push(
        `${twin.model.name} and ${model.name} both control ${binding.resource.name}. Keep one.`,
      );
    } else {
      byResource.set(binding.resource, {
        model,
        options: binding.options,
        provider: services.provide(model),
      });
    }
  }

  const endpoints = new Map<Schema, Endpoint>();
  const paths = new Map<string, Schema>();

  for (const schema of registry.schemas) {
    const nearest = lineageOf(schema.model).findLast((model) => byResource.has(model));
    const endpoint = endpointFor(
      schema,
      nearest && byResource.get(nearest),
      nearest === schema.model,
      limits,
    );
    const twin = paths.get(endpoint.path);

    if (twin)
      problems.push(
        `${twin.model.name} and ${schema.model.name} are both served at "${endpoint.path}". Change one path.`,
      );

    problems.push(...checkEndpoint(endpoint, limits));
    paths.set(endpoint.path, schema);
    endpoints.set(schema, endpoint);
  }

  refuseModelProblems(problems);

  return endpoints;
}

/** Reads each default sort and include. That needs the open store, which knows the custom sort keys. */
export function settleDefaults(application: Application): void {
  const problems: string[] = [];

  for (const endpoint of application.endpoints.values()) {
    const { schema, options } = endpoint;

    try {
      if (options.defaultSort)
        endpoint.defaultSort = trustedSort(schema, options.defaultSort, application.trusted);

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
