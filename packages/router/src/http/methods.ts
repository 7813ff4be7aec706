import { ForbiddenError, MethodNotAllowedError } from '@resourcery/core';

import type { Application } from '../model/application';
import { isRead, methodsOf, type Route } from '../model/routes';

/** The value of a route's `Allow` header. */
export function allowHeader(application: Application, route: Route): string {
  const enabled = Object.entries(methodsOf(application, route)).filter(([, isOn]) => isOn);

  return [
    ...enabled.flatMap(([method]) => (method === 'GET' ? ['GET', 'HEAD'] : method)),
    'OPTIONS',
  ].join(', ');
}

/** Refuses a method that the route does not take. */
export function checkMethod(application: Application, route: Route, method: string): void {
  const isOn = methodsOf(application, route)[method === 'HEAD' ? 'GET' : method];
  if (isOn === true) return;

  const allow = allowHeader(application, route);
  const options = {
    code: 'method-not-allowed',
    detail: `This URL takes only ${allow}.`,
    headers: { allow },
  };

  // The specification asks for 403 where an update is not supported.
  const isUpdate =
    isOn === false && (method === 'PATCH' || (route.kind === 'relationship' && !isRead(method)));

  throw isUpdate ? new ForbiddenError(options) : new MethodNotAllowedError(options);
}
