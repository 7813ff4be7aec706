import { Controller } from '@resourcery/router';

import { serveBlog } from '../support/blog';

/** A controller class with these options and methods. */
export function controllerOf(resource, options, methods = {}) {
  class AnyController {}

  Object.assign(AnyController.prototype, methods);
  Controller(resource, options)(AnyController);

  return AnyController;
}

/**
 * Serves the small blog with controllers, each given as `[resource, methods, options]`. The methods
 * do nothing until the blog has been filled.
 */
export async function serveBlogWith(controllers, options = {}) {
  let isFilled = false;

  const afterFilling = (methods) =>
    Object.fromEntries(
      Object.entries(methods).map(([name, method]) => [
        name,
        (...given) => (isFilled ? method(...given) : true),
      ]),
    );

  const served = await serveBlog({
    controllers: controllers.map(([resource, methods, own]) =>
      controllerOf(resource, own, afterFilling(methods)),
    ),
    ...options,
  });

  isFilled = true;

  return served;
}

/** A document for a post. */
export const post = (id, attributes, relationships) => ({
  data: { type: 'posts', id: id?.toString(), attributes, relationships },
});
