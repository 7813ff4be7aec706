// class-transformer skips a getter without a setter only if the class itself declares it. It
// assigns to an inherited one, which throws.

import type { Class } from '../declare/options';
import { isJsonObject } from '../documents/json';
import type { JsonObject, JsonValue } from '../documents/types';
import { prototypeMembers } from '../schema/member-access';
import { convertMember } from './class-members';
import { isInstance } from './content';
import { attempt } from './stored-form';

/** The class that `@Type` gives an object. Any of its strings may be a discriminator. */
function classOfMember(model: Class, key: string, json: JsonObject): Class | undefined {
  const owner = Object.create(model.prototype) as object;

  const probes = Object.entries(json)
    .filter(([, item]) => typeof item === 'string')
    .map((entry) => Object.fromEntries([entry]));

  const classes = [{}, ...probes]
    .map((probe) => attempt(() => convertMember(owner, key, probe, {}, { ignoreDecorators: true })))
    .filter(isInstance)
    .map((instance) => instance.constructor as Class);

  return classes.find((one) => one !== classes[0]) ?? classes[0];
}

/** Copies inherited getters onto a class and those of a value's parts. Answers whether it found any. */
export function redeclareGetters(model: Class, json: JsonValue): boolean {
  const prototype = model.prototype;
  const seen = new Set(Object.getOwnPropertyNames(prototype));
  let hasCopied = false;

  for (const [name, descriptor] of prototypeMembers(prototype)) {
    if (descriptor.get && !descriptor.set && !seen.has(name)) {
      hasCopied = Reflect.defineProperty(prototype, name, descriptor) || hasCopied;
    }

    seen.add(name);
  }

  for (const [key, member] of Object.entries(isJsonObject(json) ? json : {})) {
    for (const item of Array.isArray(member) ? member : [member]) {
      const inner = isJsonObject(item) && classOfMember(model, key, item);

      if (inner && redeclareGetters(inner, item)) hasCopied = true;
    }
  }

  return hasCopied;
}
