import type { Outgoing } from '../mount/messages';
import { notServed } from '../operate/lookup';
import { withDocument } from '../respond/outgoing';
import type { Route } from '../route/routes';
import { bodyTag } from '../serialize/entity-tags';
import type { Application } from '../setup/application';
import { CONTENT_SECURITY_POLICY, docsPage, VIEWER, viewerScript } from './docs-page';
import { descriptionText, infoOf } from './document';

function file(type: string, body: Buffer, headers?: Record<string, string>): Outgoing {
  return withDocument(200, body, {
    'content-type': type,
    'x-content-type-options': 'nosniff',
    etag: bodyTag(body),
    ...headers,
  });
}

/** Answers at `/openapi.json` and `/docs`. */
export function describingResponse(application: Application, route: Route, base: string): Outgoing {
  if (route.kind !== 'docs') {
    return file('application/json', Buffer.from(descriptionText(application, base)));
  }

  if (route.asset === VIEWER) return file('text/javascript; charset=utf-8', viewerScript());

  if (route.asset !== undefined) throw notServed();

  const page = docsPage(infoOf(application).title, application.options.authenticate !== undefined);

  return file('text/html; charset=utf-8', Buffer.from(page), {
    'content-security-policy': CONTENT_SECURITY_POLICY,
  });
}
