import { BadRequestError } from '@resourcery/core';
import { checkInput } from '@resourcery/core/internal';

import type { RequestInfo } from '../model/context';
import type { NamedFilter } from '../model/query';
import type { ResourceRoute } from '../model/routes';
import type { RequestQuery } from './request-query';

/** A request that has been routed, authenticated and parsed. */
export interface ParsedRequest {
  readonly info: RequestInfo;
  readonly user: unknown;
  /** What its links start with. */
  readonly base: string;
  /** The Cursor Pagination profile as the client spelled it in `Accept`, if it asked for it. */
  readonly cursorProfile: string | undefined;
  readonly query: RequestQuery;
  readonly body: unknown;
}

/** The conditions on a write, as their headers spell them. */
export interface Preconditions {
  readonly ifMatch?: string | undefined;
  readonly ifNoneMatch?: string | undefined;
}

/** One write, whether it came as a request of its own or as an atomic operation. */
export interface WriteCommand {
  readonly route: ResourceRoute;
  readonly method: string;
  /** The document's `data`, or an action's whole body. */
  readonly data: unknown;
  readonly preconditions: Preconditions;
  /** What a bulk delete is to match. */
  readonly filters?: readonly NamedFilter[] | undefined;
}

/** The member that a request document must have. */
export function requiredMember(body: unknown, name: string): unknown {
  const refuse = (detail: string): never => {
    throw new BadRequestError({ code: 'invalid-document', detail, source: { pointer: '' } });
  };

  if (body === undefined) refuse(`The request needs a body with the member "${name}".`);

  checkInput((checker) => checker.object(body, '', 'A document'));

  const document = body as Record<string, unknown>;

  if (document.errors !== undefined) refuse('A request cannot have the member "errors".');

  return document[name] === undefined ? refuse(`The member "${name}" is missing.`) : document[name];
}
