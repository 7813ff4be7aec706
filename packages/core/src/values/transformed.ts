import {
  Exclude,
  instanceToPlain,
  plainToInstance,
  type ClassConstructor,
} from 'class-transformer';

import type { Class } from '../declare/options';
import { lineageOf, ownDeclarations } from '../declare/recorder';
import { isJsonObject } from '../documents/json';
import type { JsonValue } from '../documents/types';
import { checkConversion } from './conversion';
import { checkJson, jsonType } from './structures';
import { encodeAnything, refuse, refuseKind, type ValueType } from './value-type';

const ONLY_SET = { exposeUnsetFields: false };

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
    // class-transformer gets a copy, since it deletes a discriminator from what it is given.
    decode: (json) =>
      checkConversion(
        json,
        plainToInstance(target() as ClassConstructor<object>, encodeAnything(json)),
      ),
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

  const names = new Set(
    lineageOf(model).flatMap(
      (owner) => ownDeclarations(owner)?.members.map((one) => one.property) ?? [],
    ),
  );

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

    // Or the @Transform of another member that has @Expose would be called with no value.
    if (name !== property) Exclude()(Carrier.prototype, name);
  }

  // class-transformer looks for inherited decorators along the chain of constructors.
  Object.setPrototypeOf(Carrier, model);

  // One level further down, since class-transformer skips what the direct prototype describes.
  class Holder extends Carrier {}

  return Holder;
}

/** Applies a property's own `@Type` and `@Transform` on top of the type that it has in JSON. */
export function transformedType(base: ValueType, model: Class, property: string): ValueType {
  const Carrier = carrierOf(model, property);

  const encode = (value: unknown): JsonValue => {
    if (value === null || value === undefined) return null;

    const plain = instanceToPlain(Object.assign(new Carrier(), { [property]: value }), ONLY_SET);

    // An @Expose on the property may have given it another name.
    return base.encode(property in plain ? plain[property] : Object.values(plain)[0]);
  };

  const decode = (json: JsonValue): unknown => {
    const plain = { [property]: base.decode ? base.decode(json) : json };

    return checkConversion(json, plainToInstance(Carrier, plain, ONLY_SET)[property]);
  };

  return {
    ...base,
    check: (json) => refuseReservedKeys(base.check(json)),
    decode,
    encode,
    text: (value) => JSON.stringify(encode(value)),
  };
}
