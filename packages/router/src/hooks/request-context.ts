import type { Meta } from '@resourcery/core';

import type { Caller, Context } from '../model/context';
import type { Transaction } from '../model/transaction';
import type { ParsedRequest } from '../parse/parsed-request';
import { RequestContainer } from './request-container';
import type { Services } from './services';

/** Builds a request's `Context` on first use, so that a resource without a controller pays nothing. */
export class RequestContext {
  /** What hooks have added to the response's meta. */
  readonly meta: Meta = {};

  private context: Context | undefined;
  private container: RequestContainer | undefined;
  private isClosed = false;

  constructor(
    private readonly request: ParsedRequest,
    private readonly services: Services,
    private readonly createTransaction: () => Transaction,
  ) {}

  get(): Context {
    const { info, user, query } = this.request;

    return (this.context ??= {
      user: user as Caller,
      request: info,
      params: info.params,
      parameters: query.own,
      meta: this.meta,
      transaction: this.createTransaction(),

      get: <Service>(id: unknown): Service => {
        if (this.isClosed) throw new Error('The request has ended, and its services with it.');

        this.container ??= new RequestContainer(this.services, this.get());

        return this.container.get(id as string);
      },
    });
  }

  /** Destroys the request's own services. */
  close(report: (error: unknown) => void): void {
    this.isClosed = true;
    this.container?.destroy(report);
  }
}
