import { ModelError, type Class } from '@resourcery/core';
import { Container, type ContainerInstance, type ServiceMetadata } from 'typedi';

// Every use of typedi's private API: `findService`, and the `handlers` that @Inject registers.
// test/controllers/typedi-internals.test.ts fails if either changes.

/** The parameter types for which typedi passes `undefined` silently. */
const UNINJECTABLE: readonly unknown[] = [undefined, Object, String, Number, Boolean];

/** typedi has no public way to see how a service is registered. */
export function definitionIn(
  container: ContainerInstance,
  id: unknown,
): ServiceMetadata | undefined {
  return (
    container as unknown as { findService(id: unknown): ServiceMetadata | undefined }
  ).findService(id);
}

/** The ids that typedi would inject into a class, through its constructor or its properties. */
export function dependenciesOf(type: Class): unknown[] {
  const parameters = (Reflect.getMetadata('design:paramtypes', type) ?? []) as unknown[];
  const ids: unknown[] = [];

  // An @Inject keeps its id in a closure, so a fake container records what it asks for.
  const recorder = {
    get: (id: unknown) => ids.push(id),
    getMany: () => [],
  } as unknown as ContainerInstance;

  if (parameters.length < type.length) {
    throw new ModelError([
      `${type.name} takes constructor arguments, but the compiler recorded no types for them, so typedi would pass its container instead. ` +
        'Turn on experimentalDecorators and emitDecoratorMetadata and compile with tsc, or drop the arguments and call context.get(Class) in its methods, or register a factory for it.',
    ]);
  }

  parameters.forEach((parameter, position) => {
    const handler = Container.handlers.find(
      ({ object, index }) =>
        index === position && (object === type || object === Object.getPrototypeOf(type)),
    );

    if (handler) handler.value(recorder);
    else if (!UNINJECTABLE.includes(parameter)) ids.push(parameter);
    else if (position < type.length) {
      throw new ModelError([
        `Argument ${position + 1} of ${type.name} is not of a class. Mark it with @Inject(token).`,
      ]);
    }
  });

  const blank = Object.create(type.prototype) as object;

  for (const { object, index, value } of Container.handlers) {
    if (index === undefined && Object.prototype.isPrototypeOf.call(object, blank)) value(recorder);
  }

  return ids;
}
