import type { Meta, ResourceIdentifier } from '@resourcery/core';
import { UnitOfWork, type ChangeGuard, type Entry } from '@resourcery/store/internal';

import { Access } from '../authorize/access';
import type { Caller, Context, RequestInfo } from '../controllers/context';
import type { Change, Hooks } from '../controllers/hooks';
import { RequestScope } from '../controllers/request-scope';
import { UnitTransaction } from '../controllers/unit-transaction';
import type { Accepted } from '../negotiate/negotiate';
import type { RequestQuery } from '../parse/request-query';
import { isRead } from '../route/routes';
import type { Application } from '../setup/application';
import type { Endpoint } from '../setup/endpoint';

/** A request that has been parsed and authenticated. */
export interface ParsedRequest {
  readonly info: RequestInfo;
  readonly user: unknown;
  /** What its links start with. */
  readonly base: string;
  readonly accepted: Accepted;
  readonly query: RequestQuery;
  readonly body: unknown;
}

/** One attempt at one request: its unit of work, its caller's rights, and what its hooks share. */
export class Exchange {
  readonly unit: UnitOfWork;
  readonly access = new Access(this);
  readonly meta: Meta = {};

  /** Set where a conflict may be only a lost race, which another attempt would settle. */
  mayRetry = false;
  /** Set while atomic operations are being carried out together, as an import. */
  isImporting = false;
  /** Set while the application's own writes may carry a client's links with them. */
  changeGuard: ChangeGuard | undefined;

  private lids: Map<string, ResourceIdentifier> | undefined;
  private changes: Map<Hooks<object>, Change<object>[]> | undefined;
  private madeContext: Context | undefined;
  private scope: RequestScope | undefined;
  private isClosed = false;

  constructor(
    readonly application: Application,
    readonly request: ParsedRequest,
  ) {
    const { registry, connection, limits, options } = application;
    const writes = !isRead(request.info.method);
    const primary = writes || options.readFromPrimary?.(request.info) === true;

    this.unit = new UnitOfWork(
      registry,
      connection,
      { writes, primary, timeout: limits.databaseTime },
      limits.resources,
    );
  }

  /** Made on first use, so that a resource without a controller pays nothing for it. */
  get context(): Context {
    const { info, user, query } = this.request;

    return (this.madeContext ??= {
      user: user as Caller,
      request: info,
      params: info.params,
      parameters: query.own,
      meta: this.meta,
      transaction: new UnitTransaction(this),

      get: <Service>(id: unknown): Service => {
        if (this.isClosed) throw new Error('The request has ended, and its services with it.');

        this.scope ??= new RequestScope(this.application.services, this.context);

        return this.scope.get(id as string);
      },
    });
  }

  hooksOf({ controller }: Endpoint): Hooks<object> | undefined {
    return controller?.get(() => this.context);
  }

  endpointOf(entry: Entry): Endpoint {
    return this.application.endpointOf(entry.schema);
  }

  /** Runs a write's hook, if the controller has it, and stores whatever it changed. */
  async runWriteHook<Name extends keyof Hooks<object>>(
    endpoint: Endpoint,
    name: Name,
    event: () => Parameters<NonNullable<Hooks<object>[Name]>>[0],
  ): Promise<void> {
    if (!endpoint.has(name)) return;

    const hooks = this.hooksOf(endpoint) as Record<
      Name,
      (event: unknown, context: Context) => unknown
    >;

    await hooks[name](event(), this.context);
    await this.unit.flush();
  }

  /** The resource that an earlier operation gave this local id. */
  localIdentifier(type: string, lid: string): ResourceIdentifier | undefined {
    return this.lids?.get(`${type}/${lid}`);
  }

  defineLocalId(type: string, lid: string, identifier: ResourceIdentifier): void {
    (this.lids ??= new Map()).set(`${type}/${lid}`, identifier);
  }

  /** Notes a write for `afterCommit`. */
  record(action: Change<object>['action'], entry: Entry): void {
    const endpoint = this.endpointOf(entry);
    const hooks = endpoint.has('afterCommit') ? this.hooksOf(endpoint) : undefined;
    if (!hooks) return;

    const changes = (this.changes ??= new Map<Hooks<object>, Change<object>[]>());

    if (!changes.has(hooks)) changes.set(hooks, []);
    changes.get(hooks)?.push({ action, resource: entry.instance });
  }

  /** Commits, and then tells the controllers. Their failures cannot undo it, so they are only reported. */
  async commit(report: (error: unknown) => void): Promise<void> {
    await this.unit.commit();

    for (const [hooks, changes] of this.changes ?? []) {
      try {
        await hooks.afterCommit?.(changes, this.context);
      } catch (error) {
        report(error);
      }
    }
  }

  /** Frees the request's own services. */
  close(report: (error: unknown) => void): void {
    this.isClosed = true;
    this.scope?.destroy(report);
  }
}
