import type { JsonObject } from '@resourcery/core';

import type { Application } from '../setup/application';

/** The OpenAPI description of a router. `base` is what its links start with, where that is known. */
export function describeApi(application: Application, base = application.origin): JsonObject {
  return {
    openapi: '3.1.0',
    info: { title: 'API', version: '1' },
    servers: [{ url: base }],
    paths: {},
  };
}
