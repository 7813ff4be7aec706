import { instanceToPlain, plainToInstance, type ClassConstructor } from 'class-transformer';

import type { Class } from '../declare/options';
import { isJsonObject } from '../documents/json';
import type { JsonValue } from '../documents/types';
import { checkJson, jsonType } from './structures';
import { encodeAnything, refuse, refuseKind, type ValueType } from './value-type';

/** class-transformer drops these keys without a word, or mistakes them for type information. */
function refuseReservedKeys(json: JsonValue, path: readonly PropertyKey[] = []): JsonValue {
  if (typeof json !== 'object' || json === null) return json;

  for (const [key, item] of Object.entries(json)) {
    if (key in Object.prototype) refuse('is a key that a value object cannot have', [...path, key]);

    refuseReservedKeys(item, [...path, key]);
  }

  return json;
}

function checkObject(json: unknown): JsonValue {
  return isJsonObject(json) ? refuseReservedKeys(checkJson(json)) : refuseKind('an object', json);
}

/** The type of a nested value object, which class-transformer converts both ways. */
export function objectType(target: () => Class): ValueType {
  const encode = (value: unknown): JsonValue => encodeAnything(instanceToPlain(value));

  return {
    ...jsonType,
    kind: 'object',
    jsonSchema: { type: 'object' },
    check: checkObject,
    decode: (json) => plainToInstance(target() as ClassConstructor<object>, json),
    encode,
    text: (value) => JSON.stringify(encode(value)),
  };
}

/**
 * class-transformer converts whole instances only. This subclass inherits the model's decorators
 * but runs none of its code, so one property can be converted by itself.
 */
function carrierOf(model: Class, property: string): ClassConstructor<Record<string, unknown>> {
  class Carrier {
    [property: string]: unknown;
  }

  const names = new Set([property]);

  for (
    let prototype = model.prototype;
    prototype !== Object.prototype;
    prototype = Object.getPrototypeOf(prototype) as object
  ) {
    for (const name of Object.getOwnPropertyNames(prototype)) names.add(name);
  }

  names.delete('constructor');

  for (const name of names) {
    Object.defineProperty(Carrier.prototype, name, { value: undefined, writable: true });
  }

  Object.setPrototypeOf(Carrier.prototype, model.prototype);

  // One level further down, since class-transformer skips what the direct prototype describes.
  class Holder extends Carrier {}

  return Holder;
}

/** Applies a property's own `@Type` and `@Transform` on top of the type that it has in JSON. */
export function transformedType(base: ValueType, model: Class, property: string): ValueType {
  const Carrier = carrierOf(model, property);

  const encode = (value: unknown): JsonValue =>
    value === null || value === undefined
      ? null
      : base.encode(instanceToPlain(Object.assign(new Carrier(), { [property]: value }))[property]);

  return {
    ...base,
    check: (json) => refuseReservedKeys(base.check(json)),
    decode: (json) =>
      plainToInstance(Carrier, { [property]: base.decode ? base.decode(json) : json })[property],
    encode,
    text: (value) => JSON.stringify(encode(value)),
  };
}
