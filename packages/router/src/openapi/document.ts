import type { JsonObject } from '@resourcery/core';
import { memoize } from '@resourcery/core/internal';

import type { Application } from '../model/application';
import { Components } from './components';
import type { Part } from './json-schema';
import { describePaths } from './paths';
import { literal } from './text';

/** `authenticate` may read any header, so the bearer scheme is described as optional. */
const CREDENTIALS: Part = {
  type: 'apiKey',
  in: 'header',
  name: 'Authorization',
  description: 'The whole value of the header, with its scheme: `Bearer …`.',
};

/** What the API is called. */
export function infoOf({ options }: Application): Part & { readonly title: string } {
  const given = typeof options.docs === 'object' ? options.docs : {};
  const { title = 'API', version = '1', description } = given;

  return { title, version, description: description && literal(description) };
}

const membersOf = memoize((application: Application): string => {
  const components = new Components(application);
  const paths = describePaths(components);
  const isGuarded = application.options.authenticate !== undefined;

  const members: Part = {
    info: infoOf(application),
    security: isGuarded ? [{ credentials: [] }, {}] : [],
    paths,
    components: {
      ...components.sections,
      securitySchemes: isGuarded ? { credentials: CREDENTIALS } : undefined,
    },
  };

  return JSON.stringify(members).slice(1, -1);
});

/** The server where no request says how the router is reached. Prefix parameters become its variables. */
function serverTemplate({ origin, prefix }: Application): Part {
  const variables: Record<string, Part> = {};
  let url = origin;

  for (const segment of prefix.segments) {
    const name = segment.startsWith(':') ? segment.slice(1) : undefined;

    if (name !== undefined) variables[name] = { default: name };
    url += name === undefined ? `/${encodeURIComponent(segment)}` : `/{${name}}`;
  }

  return { url: url || '/', variables: Object.keys(variables).length > 0 ? variables : undefined };
}

/**
 * The JSON text of a router's OpenAPI description. `base` is what a request's links start with.
 * All but the server is built on first use, and kept.
 */
export function descriptionText(application: Application, base?: string): string {
  const members = membersOf(application);
  const server = base === undefined ? serverTemplate(application) : { url: base || '/' };

  return `{"openapi":"3.1.0","servers":${JSON.stringify([server])},${members}}`;
}

/** A router's OpenAPI description, as an object that shares nothing with any other. */
export function describeApi(application: Application): JsonObject {
  return JSON.parse(descriptionText(application)) as JsonObject;
}
