// class-transformer converts only whole instances, and does not expose its metadata. These
// functions run it on a proxy, to convert a single member or to see which keys it reads. They depend
// on the order of its reads: test/values/library-internals.test.ts fails if that changes.

import {
  instanceToPlain,
  plainToClassFromExist,
  Type,
  type ClassTransformOptions,
} from 'class-transformer';

import type { Class } from '../declare/options';
import type { JsonObject, JsonValue } from '../documents/types';
import type { Properties } from '../schema/member-access';

const CHUNK_SIZE = 100;

/** class-transformer does not convert a member for which the target already has a method. */
const METHOD = (): void => undefined;

/** Converts the keys that `selects` picks, and gives the results by property. No setter runs. */
function convertSelected(
  model: unknown,
  json: JsonObject,
  selects: (key: string, property: string) => boolean,
  options: ClassTransformOptions = {},
  siblings: JsonObject = {},
): Properties {
  const results: Properties = {};
  let key = '';
  let looksForMethod = false;

  const source = new Proxy(json, {
    get(_, name: string): unknown {
      [key, looksForMethod] = [name, false];

      return name in json ? json[name] : siblings[name];
    },
  });

  // For each key it reads the source, then the target's constructor, then the target's property.
  const target = new Proxy(results, {
    get(_, property: string): unknown {
      const skips = looksForMethod && property !== 'constructor' && !selects(key, property);

      looksForMethod = property === 'constructor';

      return looksForMethod ? model : skips ? METHOD : undefined;
    },
  });

  plainToClassFromExist(target, source, options);

  return results;
}

/** class-transformer takes quadratic time in an object's keys, so many are given a few at a time. */
function inChunks(entries: readonly (readonly [string, JsonValue])[]): JsonObject[] {
  return Array.from({ length: Math.ceil(entries.length / CHUNK_SIZE) }, (_, index) =>
    Object.fromEntries(entries.slice(index * CHUNK_SIZE, (index + 1) * CHUNK_SIZE)),
  );
}

/** For each property that input can set, its key: one of `keys`, or the name from its `@Expose`. */
export function inputKeys(instance: object, keys: readonly string[]): Map<string, string> {
  const found = new Map<string, string>();

  for (const json of inChunks(keys.map((key) => [key, null]))) {
    convertSelected(instance.constructor, json, (key, property) => {
      found.set(property, key);

      return false;
    });
  }

  return found;
}

/** The properties that class-transformer's input rules leave unchanged. */
export function passedUnchanged(
  instance: object,
  entries: readonly (readonly [string, JsonValue])[],
  siblings: JsonObject,
): Set<string> {
  const properties = inChunks(entries).flatMap((json) => {
    const selects = (key: string): boolean => Object.hasOwn(json, key);
    const results = convertSelected(instance.constructor, json, selects, {}, siblings);

    return Object.keys(json).filter((key) => results[key] === json[key]);
  });

  return new Set(properties);
}

/** What one key of input becomes in an instance of the same class. */
export function convertMember(
  instance: object,
  key: string,
  json: JsonValue,
  siblings: JsonObject,
  options?: ClassTransformOptions,
): unknown {
  const selects = (other: string): boolean => other === key;

  return Object.values(
    convertSelected(instance.constructor, { [key]: json }, selects, options, siblings),
  )[0];
}

/** The output of an instance if one member had another value, without its unexposed members. */
export function serializeWithMember(
  instance: object,
  property: string,
  value: unknown,
  options?: ClassTransformOptions,
): Properties {
  const view = new Proxy(
    { [property]: value },
    {
      get(_, name): unknown {
        const member: unknown = name === property ? value : Reflect.get(instance, name);

        return typeof member === 'function' && name !== 'constructor'
          ? member.bind(instance)
          : member;
      },
    },
  );

  return instanceToPlain(view, options);
}

/** Has the effect of `@Type`, for a store that knows the class of a nested value object. */
export function declareMemberType(owner: Class, property: string, type: Class): void {
  Type(() => type)(owner.prototype, property);
}
