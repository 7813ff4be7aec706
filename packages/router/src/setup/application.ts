import { Registry, type Schema } from '@resourcery/core';
import { checkTypes, FilterBuilder, type Vocabulary } from '@resourcery/store/internal';
import { refuseModelProblems } from '@resourcery/core/internal';
import { memoryStore, type Connection } from '@resourcery/store';

import { Services } from '../controllers/services';
import { escapeBaseUrl, withoutOverlap } from '../route/base-url';
import { Prefix } from '../route/prefix';
import { checkOptions } from './check-options';
import { settleDefaults, settleEndpoints, type Endpoint } from './endpoint';
import { settleLimits, type Limits } from './limits';
import type { RouterOptions, Tolerance } from './options';
import { reportWarnings } from './warnings';

/** Everything that is settled at start-up. No request changes it. */
export class Application {
  readonly prefix: Prefix;
  /** What links start with, before the prefix. */
  readonly origin: string;
  readonly tolerates: ReadonlySet<Tolerance>;
  /** Whether there are no access rules at all, so that requests can skip looking for them. */
  readonly isOpen: boolean;
  /** What a client's query may say. */
  readonly vocabulary: Vocabulary;
  /** What the application's own queries may say. */
  readonly trusted: Vocabulary;

  private readonly byPath: ReadonlyMap<string, Endpoint>;

  private constructor(
    readonly options: RouterOptions,
    readonly limits: Limits,
    readonly registry: Registry,
    readonly services: Services,
    readonly endpoints: ReadonlyMap<Schema, Endpoint>,
    readonly connection: Connection,
  ) {
    const all = [...endpoints.values()];
    const { operators, sortKeyType } = connection;

    this.prefix = new Prefix(options.prefix ?? '');
    this.origin = withoutOverlap(escapeBaseUrl(options.baseUrl ?? ''), this.prefix.fixedStart);
    this.tolerates = new Set(options.tolerate);
    this.isOpen =
      !options.authenticate &&
      !all.some(
        ({ has, scopeAfterUpdate, controller }) =>
          has('scope') || has('fields') || scopeAfterUpdate || controller?.isPerRequest,
      );
    this.vocabulary = { isTrusted: false, operators, sortKeyType, limits };
    this.trusted = { isTrusted: true, operators, sortKeyType };
    this.byPath = new Map(all.map((endpoint) => [endpoint.path, endpoint]));
  }

  /** Checks the models and the options, and opens the store. */
  static async start(options: RouterOptions): Promise<Application> {
    const { resources, store = memoryStore(), naming, classValidator } = options;

    refuseModelProblems(checkOptions(options));

    await store.prepare?.(resources);

    const limits = settleLimits(options.limits);
    const registry = new Registry(resources, { naming, classValidator });
    const services = new Services(options.container);
    const endpoints = settleEndpoints(registry, options, services, limits);
    const stored = registry.schemas.filter((schema) => endpoints.get(schema)?.isStored);

    refuseModelProblems(registry.schemas.flatMap((schema) => [...checkTypes(schema)]));

    const connection = await store.open(stored);

    try {
      refuseModelProblems(FilterBuilder.checkOperators(connection.operators));

      const application = new Application(
        options,
        limits,
        registry,
        services,
        endpoints,
        connection,
      );

      settleDefaults(application);
      reportWarnings(application);

      return application;
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  endpointOf(schema: Schema): Endpoint {
    return this.endpoints.get(schema) as Endpoint;
  }

  endpointAt(path: string): Endpoint | undefined {
    return this.byPath.get(path);
  }
}
