import type { Application } from '../model/application';
import { notServed, type Route } from '../model/routes';
import { CONTENT_SECURITY_POLICY, docsPage, VIEWER, viewerScript } from '../openapi/docs-page';
import { descriptionText, infoOf } from '../openapi/document';
import { bodyTag } from '../render/entity-tags';
import { withDocument, type HttpResponse } from '../render/response';

function file(type: string, body: Buffer, headers?: Record<string, string>): HttpResponse {
  return withDocument(200, body, {
    'content-type': type,
    'x-content-type-options': 'nosniff',
    etag: bodyTag(body),
    ...headers,
  });
}

/** Answers at `/openapi.json` and `/docs`. */
export function descriptionResponse(
  application: Application,
  route: Route,
  base: string,
): HttpResponse {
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
