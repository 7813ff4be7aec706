import type { Registry, Schema } from '@resourcery/core';
import type { Connection } from '@resourcery/store';
import type { QueryContext } from '@resourcery/store/internal';

import { escapeBaseUrl, withoutOverlap } from './base-url';
import type { Endpoint } from './endpoint';
import type { Limits } from './limits';
import type { RouterOptions, Tolerance } from './options';
import { Prefix } from './prefix';

/** The options that a request may look at. They do not lead to the store or to a controller. */
export type RequestOptions = Omit<RouterOptions, 'store' | 'controllers' | 'container'>;

/** What is known of the open store, without a way to read it. */
export type StoreDescription = Omit<Connection, 'begin' | 'close'>;

/** The models and options of one router, as resolved at start-up. No request changes them. */
export class Application {
  readonly prefix: Prefix;
  /** What links start with, before the prefix. */
  readonly origin: string;
  readonly tolerates: ReadonlySet<Tolerance>;
  /** What a client's query may say. */
  readonly clientQueryContext: QueryContext;
  /** What the application's own queries may say. */
  readonly trustedQueryContext: QueryContext;

  private readonly byPath: ReadonlyMap<string, Endpoint>;

  constructor(
    readonly options: RequestOptions,
    readonly limits: Limits,
    readonly registry: Registry,
    readonly endpoints: ReadonlyMap<Schema, Endpoint>,
    readonly store: StoreDescription,
    /** Whether there are access rules. Without any, a request can skip looking for them. */
    readonly hasRules: boolean,
  ) {
    const { operators, sortKeyType } = store;

    this.prefix = new Prefix(options.prefix ?? '');
    this.origin = withoutOverlap(escapeBaseUrl(options.baseUrl ?? ''), this.prefix.fixedStart);
    this.tolerates = new Set(options.tolerate);
    this.clientQueryContext = { isTrusted: false, operators, sortKeyType, limits };
    this.trustedQueryContext = { isTrusted: true, operators, sortKeyType };
    this.byPath = new Map([...endpoints.values()].map((endpoint) => [endpoint.path, endpoint]));
  }

  endpointOf(schema: Schema): Endpoint {
    return this.endpoints.get(schema) as Endpoint;
  }

  endpointAt(path: string): Endpoint | undefined {
    return this.byPath.get(path);
  }
}
