import type { Class, Meta } from '@resourcery/core';
import { Token } from 'typedi';

import type { Transaction } from './transaction';

/** A request, as `authenticate` and hooks see it. */
export interface RequestInfo {
  readonly method: string;
  /** The path and query string. */
  readonly url: string;
  /** By lower-case name. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  /** The values of the prefix's parameters. */
  readonly params: Readonly<Record<string, string>>;
  /** The framework's own request: Node's, Express's, Fastify's, Koa's context, or a `Request`. */
  readonly raw: unknown;
}

/** The caller's type where an application does not name its own, as in `Context<User>`. */
export interface Caller {
  readonly id: string | number;
  readonly [claim: string]: unknown;
}

/** What every hook gets about the request that it runs in. */
export interface Context<User = Caller> {
  /** What `authenticate` gave. Undefined in a router that has none. */
  readonly user: User;
  readonly request: RequestInfo;
  /** The values of the prefix's parameters. */
  readonly params: Readonly<Record<string, string>>;
  /** The values of the query parameters that the controller lists in `parameters`. */
  readonly parameters: Readonly<Record<string, string | undefined>>;
  /** The response's meta, for hooks to add to. */
  readonly meta: Meta;
  readonly transaction: Transaction;
  /** A service from the container: this request's own if it depends on `CONTEXT`, else the shared one. */
  get<Service>(id: Class<Service & object> | Token<Service> | string): Service;
}

/** Injects the request's `Context`. Whatever depends on it, even indirectly, is built for each request. */
export const CONTEXT = new Token<Context>('resourcery.context');
