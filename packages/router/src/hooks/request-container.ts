import { ContainerInstance, type ServiceIdentifier } from 'typedi';

import { CONTEXT, type Context } from '../model/context';
import type { Services } from './services';

/** Builds what depends on the request. It is not registered with typedi, so it cannot be left behind. */
export class RequestContainer extends ContainerInstance {
  /** Each service after those that it depends on. */
  private readonly built = new Set<{ destroy?: unknown }>();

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

    if (!this.has(id as string)) this.set({ ...definition, id } as never);

    const service = super.get(id);
    this.built.add(service as object);

    return service;
  }

  override getMany<Service>(id: ServiceIdentifier<Service>): Service[] {
    return this.shared.container.getMany(id);
  }

  /** Calls each `destroy`. typedi's own reset hides a throw, and leaves a rejection unhandled. */
  destroy(report: (error: unknown) => void): void {
    for (const service of [...this.built].reverse()) {
      if (typeof service.destroy !== 'function') continue;

      new Promise((resolve) => resolve((service as { destroy(): unknown }).destroy())).catch(
        report,
      );
    }
  }
}
