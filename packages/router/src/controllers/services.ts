import { ModelError, type Class } from '@resourcery/core';
import { Container, ContainerInstance, type ServiceIdentifier, type ServiceMetadata } from 'typedi';

import { CONTEXT, type Context } from './context';

/** Gives a controller: the shared one, or one for the request. */
export interface Provider<Service> {
  /** The shared instance or else the prototype, for seeing which methods there are. */
  readonly sample: Service;
  get(context: () => Context): Service;
}

/** The parameter types for which typedi passes `undefined` without a word. */
const UNINJECTABLE: readonly unknown[] = [undefined, Object, String, Number, Boolean];

/** typedi has no public way to see how a service is registered. */
function definitionIn(container: ContainerInstance, id: unknown): ServiceMetadata | undefined {
  return (
    container as unknown as { findService(id: unknown): ServiceMetadata | undefined }
  ).findService(id);
}

/** The ids that typedi would inject into a class. */
function dependenciesOf(type: Class): unknown[] {
  const parameters = (Reflect.getMetadata('design:paramtypes', type) ?? []) as unknown[];
  const ids: unknown[] = [];
  const recorder = {
    get: (id: unknown) => ids.push(id),
    getMany: () => [],
  } as unknown as ContainerInstance;

  if (parameters.length < type.length) {
    throw new ModelError([
      `${type.name} takes constructor arguments, but the compiler recorded no types for them, so typedi would pass its container instead. ` +
        'Turn on experimentalDecorators and emitDecoratorMetadata and compile with tsc, or register a factory for it.',
    ]);
  }

  parameters.forEach((parameter, position) => {
    const handler = Container.handlers.find(
      ({ object, index }) =>
        index === position && (object === type || object === Object.getPrototypeOf(type)),
    );

    if (handler) handler.value(recorder);
    else if (!UNINJECTABLE.includes(parameter)) ids.push(parameter);
    else if (position < type.length) {
      throw new ModelError([
        `Argument ${position + 1} of ${type.name} is not of a class. Mark it with @Inject(token).`,
      ]);
    }
  });

  for (const { object, index, value } of Container.handlers) {
    if (
      index === undefined &&
      Object.prototype.isPrototypeOf.call(object, Object.create(type.prototype) as object)
    )
      value(recorder);
  }

  return ids;
}

/** Builds what depends on the request. It is not registered with typedi, so it cannot be left behind. */
class RequestScope extends ContainerInstance {
  constructor(
    private readonly shared: Services,
    private readonly context: Context,
  ) {
    super('request');
  }

  override get<Service>(id: ServiceIdentifier<Service>): Service {
    if (id === CONTEXT) return this.context as Service;

    const definition = this.shared.requestDefinition(id);
    if (!definition) return this.shared.container.get(id);

    if (!definitionIn(this, id))
      this.set({ id, type: definition.type, transient: definition.transient } as never);

    return super.get(id);
  }

  override getMany<Service>(id: ServiceIdentifier<Service>): Service[] {
    return this.shared.container.getMany(id);
  }
}

/** The router's dealings with typedi. */
export class Services {
  readonly container: ContainerInstance;

  private readonly perRequest = new Map<unknown, ServiceMetadata | undefined>();

  constructor(container: ContainerInstance | typeof Container = Container) {
    this.container = typeof container === 'function' ? container.of() : container;
  }

  /** Builds a controller now, unless it depends on the request. */
  provide<Service extends object>(type: Class<Service>): Provider<Service> {
    const id = type as ServiceIdentifier<Service>;

    // Transient, so that each router's controller gets the services that are registered at the time.
    if (!this.definitionOf(id)) this.container.set({ id, type, transient: true } as never);

    const definition = this.requestDefinition(id);

    if (definition) {
      return {
        sample: (definition.type as Class<Service>).prototype,
        get: (context) => context().get(type),
      };
    }

    const shared = this.container.get(id);

    return { sample: shared, get: () => shared };
  }

  /** A scope for one request. Its `reset` calls `destroy` on the services that it built. */
  openScope(context: Context): ContainerInstance {
    return new RequestScope(this, context);
  }

  /** How a service is built, if it depends on `CONTEXT` and so belongs to one request. */
  requestDefinition(id: unknown): ServiceMetadata | undefined {
    if (this.perRequest.has(id)) return this.perRequest.get(id);

    const definition = this.definitionOf(id);
    const isPerRequest = definition && this.reachesContext(id, new Set());

    if (isPerRequest && definition.global) {
      throw new ModelError([
        `${definition.type?.name} is global but depends on CONTEXT. Remove global: true.`,
      ]);
    }

    if (definition) this.perRequest.set(id, isPerRequest ? definition : undefined);

    return this.perRequest.get(id);
  }

  private reachesContext(id: unknown, seen: Set<unknown>): boolean {
    if (id === CONTEXT) return true;
    if (seen.has(id)) return false;

    seen.add(id);

    const { type, factory, value } = this.definitionOf(id) ?? {};

    // A value that is already there, such as a test's fake, is used as it is.
    if (!type || factory || typeof value !== 'symbol') return false;

    // Every dependency is visited, so that each one's mistakes show at start-up.
    return dependenciesOf(type)
      .map((dependency) => this.reachesContext(dependency, seen))
      .includes(true);
  }

  private definitionOf(id: unknown): ServiceMetadata | undefined {
    return definitionIn(this.container, id) ?? definitionIn(Container.of(), id);
  }
}
