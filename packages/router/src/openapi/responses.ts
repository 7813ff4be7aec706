import type { Outgoing } from '../mount/messages';
import { withDocument } from '../respond/outgoing';
import type { Route } from '../route/routes';
import { bodyTag } from '../serialize/entity-tags';
import type { Application } from '../setup/application';
import { describeApi } from './document';

/** Answers at `/openapi.json` and `/docs`. */
export function describingResponse(
  application: Application,
  _route: Route,
  base: string,
): Outgoing {
  const body = Buffer.from(JSON.stringify(describeApi(application, base)));

  return withDocument(200, body, { 'content-type': 'application/json', etag: bodyTag(body) });
}
