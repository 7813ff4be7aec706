import { lineageOf } from '../declare/recorder';
import { ModelError } from '../errors/model-error';
import { defineField } from '../schema/member-access';
import { placeOf } from '../schema/members';
import type { Schema } from '../schema/schema';

const needsArguments = new WeakSet<Schema>();

/** Only a constructor can give an instance its #private fields. */
function refusePrivateState(schema: Schema, instance: object, cause: unknown): void {
  for (const member of [schema.id, ...schema.fields]) {
    try {
      member.access.get(instance);
    } catch (error) {
      // Any other error only means that the instance has no values yet.
      if (!/private/i.test(String(error))) continue;

      const problem =
        `${placeOf(member)} reads a #private field, and the constructor fails without arguments. ` +
        `Give ${schema.model.name} static @Constructor() and @Restore() methods.`;

      throw Object.assign(new ModelError([problem]), { cause });
    }
  }
}

/** No field initializer has run, so each to-many is given the array that its adder expects. */
function withoutConstructor({ model, relationships }: Schema): object {
  const instance = Object.create(model.prototype) as object;

  for (const { kind, access } of relationships) {
    if (kind === 'to-many' && access.slot !== undefined) defineField(instance, access.slot, []);
  }

  return instance;
}

/** An instance with the class's own defaults, and nothing else. */
export function blankInstance(schema: Schema): object {
  if (needsArguments.has(schema)) return withoutConstructor(schema);

  try {
    return new (schema.model as unknown as new () => object)();
  } catch (error) {
    if (lineageOf(schema.model).every((model) => model.length === 0)) throw error;

    const instance = withoutConstructor(schema);
    refusePrivateState(schema, instance, error);

    // The constructor needs its arguments, so from now on it is not called.
    needsArguments.add(schema);

    return instance;
  }
}
