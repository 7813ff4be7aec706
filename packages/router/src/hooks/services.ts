import { ModelError, type Class } from '@resourcery/core';
import {
  Container,
  type ContainerInstance,
  type ServiceIdentifier,
  type ServiceMetadata,
} from 'typedi';

import { CONTEXT, type Context } from '../model/context';
import { refuseHookProperties } from './check-controller';
import { definitionIn, dependenciesOf } from './typedi-internals';

/** Gives a controller: the shared one, or one for the request. */
export interface Provider<Service> {
  /** The shared instance or else the prototype, for seeing which methods there are. */
  readonly sample: Service;
  readonly isPerRequest: boolean;
  get(context: () => Context): Service;
}

/** How a service that belongs to one request is built. */
interface RequestDefinition {
  readonly type: Class;
  readonly transient: boolean;
}

/** The start-up error for a dependency that no container has. */
function notRegistered(dependent: Class, id: unknown): ModelError {
  const name = typeof id === 'string' ? id : (id as { name?: string }).name;
  const fix = typeof id === 'function' ? 'Put @Service() on it' : 'Set it in the container';

  return new ModelError([
    `${dependent.name} needs ${name ?? 'a token'}, which is not registered. ${fix} before the router is created.`,
  ]);
}

/** Gets controllers and services from typedi, and finds out which of them depend on the request. */
export class Services {
  readonly container: ContainerInstance;

  private readonly perRequest = new Map<unknown, RequestDefinition | undefined>();

  constructor(container: ContainerInstance | typeof Container = Container) {
    this.container = typeof container === 'function' ? container.of() : container;
  }

  /** Builds a controller now, unless it depends on the request. */
  provide<Service extends object>(type: Class<Service>): Provider<Service> {
    const id = type as ServiceIdentifier<Service>;

    // Transient, so that each router's controller gets the services that are registered at the time.
    if (!this.definitionOf(id)) this.container.set({ id, type, transient: true } as never);

    const definition = this.requestDefinition(id);

    if (!definition) {
      const shared = this.container.get(id);

      return { sample: shared, isPerRequest: false, get: () => shared };
    }

    // All the hooks of one request run on one instance.
    this.perRequest.set(id, { ...definition, transient: false });

    return {
      sample: (definition.type as Class<Service>).prototype,
      isPerRequest: true,
      get: (context) => refuseHookProperties(context().get(type)),
    };
  }

  /** How a service is built, if it depends on `CONTEXT` and so belongs to one request. */
  requestDefinition(id: unknown): RequestDefinition | undefined {
    if (this.perRequest.has(id)) return this.perRequest.get(id);

    const definition = this.definitionOf(id);
    if (!definition) return undefined;

    const { type, transient } = definition;
    const own = type && this.reachesContext(id, new Set()) ? { type, transient } : undefined;

    this.perRequest.set(id, own);

    return own;
  }

  private reachesContext(id: unknown, seen: Set<unknown>): boolean {
    if (id === CONTEXT) return true;
    if (seen.has(id)) return false;

    seen.add(id);

    const { type, factory, value, global } = this.definitionOf(id) ?? {};

    // A value that is already there, such as a test's fake, is used as it is.
    if (!type || factory || typeof value !== 'symbol') return false;

    // Every dependency is visited, so that each one's mistakes show at start-up.
    const reaches = dependenciesOf(type).map((dependency) => {
      if (dependency !== CONTEXT && !this.definitionOf(dependency)) {
        throw notRegistered(type, dependency);
      }

      return this.reachesContext(dependency, seen);
    });

    if (global && reaches.includes(true)) {
      throw new ModelError([`${type.name} is global but depends on CONTEXT. Remove global: true.`]);
    }

    return reaches.includes(true);
  }

  private definitionOf(id: unknown): ServiceMetadata | undefined {
    return definitionIn(this.container, id) ?? definitionIn(Container.of(), id);
  }
}
