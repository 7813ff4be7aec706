import { JsonApiError, type Class, type Registry, type Schema } from '@resourcery/core';
import { lineageOf, refuseModelProblems } from '@resourcery/core/internal';
import type { SortKey } from '@resourcery/store';
import { QueryError, totalOrder } from '@resourcery/store/internal';

import { checkEndpoint } from '../controllers/check-endpoint';
import {
  bindingOf,
  OPERATIONS,
  type Binding,
  type ControllerOptions,
  type Operation,
} from '../controllers/controller';
import type { Hooks } from '../controllers/hooks';
import { trustedSort } from '../controllers/list-query';
import type { Provider, Services } from '../controllers/services';
import { parseInclude, type IncludeTree } from '../parse/include';
import type { Application } from './application';
import type { Limits } from './limits';
import type { RouterOptions } from './options';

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
  /** The controllers that give the access rules: the nearest in the lineage to have each. */
  readonly rulers: Readonly<Record<'scope' | 'fields', Provider<Hooks<object>> | undefined>>;
  /** The nearest controller in the lineage with `scopeAfterUpdate`, and the method that it names. */
  readonly scopeAfterUpdate: { provider: Provider<Hooks<object>>; method: string } | undefined;
  /** Whether the controller has a method of this name. */
  readonly has: (method: keyof Hooks<object>) => boolean;
  defaultSort: readonly SortKey[];
  defaultInclude: IncludeTree | undefined;
}

interface Bound extends Binding {
  readonly model: Class;
  readonly provider: Provider<Hooks<object>>;
}

function hasMethod({ provider }: Bound, method: keyof Hooks<object>): boolean {
  return typeof provider.sample[method] === 'function';
}

/** `lineage` has the controllers of the class and of its ancestors, the nearest first. */
function endpointFor(schema: Schema, lineage: readonly Bound[], limits: Limits): Endpoint {
  const [bound] = lineage;
  const options = bound?.options ?? {};
  const path = (bound?.resource === schema.model ? options.path : undefined) ?? schema.type;
  const isStored = options.stored ?? true;
  const has = (method: keyof Hooks<object>): boolean => !!bound && hasMethod(bound, method);

  const rulerOf = (rule: 'scope' | 'fields'): Provider<Hooks<object>> | undefined =>
    lineage.find((one) => hasMethod(one, rule))?.provider;

  const [scopeAfterUpdate] = lineage.flatMap(
    ({ provider, options: { scopeAfterUpdate: method } }) =>
      method === undefined ? [] : { provider, method },
  );

  return {
    schema,
    path,
    segment: encodeURIComponent(path),
    operations: new Set(options.operations ?? OPERATIONS.filter((name) => isStored || has(name))),
    options,
    pageSize: options.pageSize ?? Math.min(DEFAULT_PAGE_SIZE, limits.pageSize),
    isStored,
    controller: bound?.provider,
    rulers: { scope: rulerOf('scope'), fields: rulerOf('fields') },
    scopeAfterUpdate,
    has,
    defaultSort: totalOrder(schema),
    defaultInclude: undefined,
  };
}

/** Pairs each resource with its controller. A subclass without one uses its parent's. */
export function settleEndpoints(
  registry: Registry,
  { controllers = [], docs = false }: RouterOptions,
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
      byResource.set(binding.resource, { ...binding, model, provider: services.provide(model) });
    }
  }

  const endpoints = new Map<Schema, Endpoint>();
  const paths = new Map<string, Schema>();

  for (const schema of registry.schemas) {
    const lineage = lineageOf(schema.model).flatMap((model) => byResource.get(model) ?? []);
    const endpoint = endpointFor(schema, lineage.reverse(), limits);
    const twin = paths.get(endpoint.path);

    if (twin) {
      problems.push(
        `${twin.model.name} and ${schema.model.name} are both served at "${endpoint.path}". Change one path.`,
      );
    }

    problems.push(...checkEndpoint(endpoint, limits, docs !== false));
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
export function settleDefaults(application: Application): void {
  const problems: string[] = [];

  for (const endpoint of application.endpoints.values()) {
    const { schema, options } = endpoint;

    try {
      if (options.defaultSort) {
        endpoint.defaultSort = trustedSort(schema, options.defaultSort, application.trusted);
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
