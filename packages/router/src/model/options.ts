import type { Class, Meta, SchemaOptions } from '@resourcery/core';
import type { Store, Warning } from '@resourcery/store';
import type { Container, ContainerInstance } from 'typedi';

import type { Context, RequestInfo } from './context';
import type { Limits } from './limits';

/** The departures from the specification that some clients need. */
export const TOLERANCES = [
  'charset',
  'unknown-fields',
  'read-only',
  'client-ids',
  'unknown-parameters',
  'offset-limit',
] as const;

/** One departure from the specification that a router can accept. */
export type Tolerance = (typeof TOLERANCES)[number];

/** What `onRequest` learns of a finished request. It holds no body, header, id or query string. */
export interface RequestReport {
  readonly method: string;
  /** The URL's pattern, such as `/posts/:id/comments`. Absent if no route matched. */
  readonly route: string | undefined;
  readonly status: number;
  /** Milliseconds from arrival until the response was ready. */
  readonly duration: number;
  /** Statements sent to the store. */
  readonly queries: number;
}

/** What `onError` learns besides the error. */
export interface ErrorReport {
  /** The id in the client's error object. */
  readonly id: string;
  readonly method: string;
  readonly route: string | undefined;
  /** The error as text that is fit for a log. The error itself may carry statements and rows. */
  readonly summary: string;
}

/** The options of `createRouter`. */
export interface RouterOptions extends SchemaOptions {
  /** Every class to serve. Nothing else is exposed. */
  resources: readonly Class[];
  /** The default is `memoryStore()`. */
  store?: Store;
  controllers?: readonly Class[];
  /** The path under which everything is served. It may have parameters: `/orgs/:org`. */
  prefix?: string;
  /** What links start with. It may end in the mount path or the prefix. Without it they are relative. */
  baseUrl?: string;
  /**
   * Gives the caller, who becomes `context.user`. Nothing, `null` or `false` is a 401. Setting it
   * closes every resource whose controller has no `scope`.
   */
  authenticate?: (request: RequestInfo) => unknown;
  /** Where controllers and their services come from. The default is typedi's global container. */
  container?: ContainerInstance | typeof Container;
  limits?: Partial<Limits>;
  tolerate?: readonly Tolerance[];
  /** Added to each successful document's meta. A function gets the meta so far. */
  meta?: Meta | ((meta: Meta, context: Context) => Meta);
  /** Picks the reads that must not go to a replica. */
  readFromPrimary?: (request: RequestInfo) => boolean;
  /** Puts the message and stack of unexpected errors into responses. Never set it in production. */
  debug?: boolean;
  /** Is told of every 5xx and every failed `afterCommit`. The default logs the summary. */
  onError?: (error: unknown, report: ErrorReport) => void;
  /** Is told at start-up of what is legal but probably wrong. The default prints to stderr. */
  onWarning?: (warning: Warning) => void;
  /** Is told of every request, for logs and metrics. */
  onRequest?: (report: RequestReport) => void;
  /** Serves an interactive page at `/docs`. An object also names the API in its description. */
  docs?: boolean | { title?: string; version?: string; description?: string };
}
