import {
  Exclude,
  instanceToPlain,
  plainToInstance,
  type ClassConstructor,
} from 'class-transformer';

import type { Class } from '../declare/options';
import { lineageOf, ownDeclarations } from '../declare/recorder';
import { isJsonObject, isPlainObject } from '../documents/json';
import type { JsonValue } from '../documents/types';
import { prototypeMembers } from '../schema/member-access';
import { redeclareGetters } from './inherited-getters';
import { attempt, DIRECT_MEMBERS_KEY, loadStored, storedForm } from './stored-form';
import { checkJson, jsonType } from './structures';
import { importMetadataOfOtherCopies } from './transformer-copies';
import { encodeAnything, refuse, refuseKind, type ValueType } from './value-type';

const SKIP_UNSET_FIELDS = { exposeUnsetFields: false };

/** class-transformer drops these keys without a word, or mistakes them for type information. */
function refuseReservedKeys(
  json: JsonValue,
  isInput: boolean,
  path: readonly PropertyKey[] = [],
): JsonValue {
  if (typeof json !== 'object' || json === null) return json;

  for (const [key, item] of Object.entries(json)) {
    if (key in Object.prototype || (isInput && key === DIRECT_MEMBERS_KEY)) {
      refuse('is a key that a value object cannot have', [...path, key]);
    }

    refuseReservedKeys(item, isInput, [...path, key]);
  }

  return json;
}

const plainObjectType: ValueType = {
  ...jsonType,
  kind: 'object',
  jsonSchema: { type: 'object' },
  check: (json) => (isJsonObject(json) ? checkJson(json) : refuseKind('an object', json)),
};

/** A type whose values class-transformer converts from and to those of a plain type. */
function convertedType(
  place: () => string,
  plain: ValueType,
  encode: (value: unknown) => JsonValue,
  toModel: (json: JsonValue) => unknown,
  repairClasses: (json: JsonValue) => boolean,
  prepare: (value: unknown) => unknown = (value): unknown => value,
): ValueType {
  function load(json: JsonValue, isInput?: boolean): unknown {
    try {
      return loadStored(json, toModel, isInput);
    } catch (error) {
      if (error instanceof TypeError && repairClasses(json)) return load(json, isInput);
      throw error;
    }
  }

  return {
    ...plain,
    check: (json) => refuseReservedKeys(plain.check(json), true),
    decode: (json) => load(json, true),
    encode: (value) => encode(prepare(value)),
    text: (value) => JSON.stringify(encode(prepare(value))),

    stored: {
      base: { ...plain, check: (json) => refuseReservedKeys(plain.check(json), false) },
      decode: load,

      encode(value): JsonValue {
        const json = storedForm(prepare(value), { place, serialize: encode, load });

        return typeof json === 'object' ? json : plain.encode(json);
      },
    },
  };
}

/** The type of a nested value object, which class-transformer converts both ways. */
export function objectType(target: () => Class): ValueType {
  let resolved: Class | undefined;

  // Resolved on first use, when classes in files that import each other all exist.
  function model(): Class {
    if (!resolved) importMetadataOfOtherCopies();

    return (resolved ??= target());
  }

  // TypeScript accepts a literal where an instance is expected, and the class's decorators must
  // apply to it.
  function asInstance(value: unknown): unknown {
    const { prototype } = model();

    return isPlainObject(value) && !(Symbol.toStringTag in prototype)
      ? Object.create(prototype, Object.getOwnPropertyDescriptors(value))
      : value;
  }

  return convertedType(
    () => `An attribute of type ${model().name}`,
    plainObjectType,
    (value) => encodeAnything(instanceToPlain(value)),
    (json) => plainToInstance(model() as ClassConstructor<object>, json),
    (json) => redeclareGetters(model(), json),
    asInstance,
  );
}

/**
 * class-transformer converts whole instances only. This subclass inherits the model's decorators
 * but runs none of its code, so one property can be converted by itself.
 */
function singlePropertyClass(
  model: Class,
  property: string,
): ClassConstructor<Record<string, unknown>> {
  class Carrier {
    [property: string]: unknown;
  }

  const names = new Set(
    lineageOf(model).flatMap(
      (owner) => ownDeclarations(owner)?.members.map((one) => one.property) ?? [],
    ),
  );

  for (const [name] of prototypeMembers(model.prototype)) names.add(name);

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
  importMetadataOfOtherCopies();

  const Carrier = singlePropertyClass(model, property);
  const plain = base.stored?.base ?? base;
  const decodeBase = base.stored ? base.stored.decode : base.decode;

  const encode = (value: unknown): JsonValue => {
    if (value === null || value === undefined) return null;

    const serialized = instanceToPlain(
      Object.assign(new Carrier(), { [property]: value }),
      SKIP_UNSET_FIELDS,
    );

    // An @Expose on the property may have given it another name.
    return plain.encode(
      property in serialized ? serialized[property] : Object.values(serialized)[0],
    );
  };

  const toModel = (json: JsonValue): unknown => {
    const given = { [property]: decodeBase ? decodeBase(json) : json };

    return plainToInstance(Carrier, given, SKIP_UNSET_FIELDS)[property];
  };

  return convertedType(
    () => `${model.name}.${property}`,
    plain,
    encode,
    toModel,
    (json) => redeclareGetters(Carrier, { [property]: json }),
  );
}

/** Whether a property has a transform on output, and none on input that could be its inverse. */
export function transformsOutputOnly(model: Class, property: string): boolean {
  const Carrier = singlePropertyClass(model, property);
  const given = { [property]: Symbol('probe') };

  // A transform that looks at a symbol fails, or gives something else.
  const passes = (run: () => object): boolean | undefined =>
    attempt(() => Object.values(run()).map(String).join() === 'Symbol(probe)');

  return (
    !passes(() => instanceToPlain(Object.assign(new Carrier(), given), SKIP_UNSET_FIELDS)) &&
    passes(() => plainToInstance(Carrier, given, SKIP_UNSET_FIELDS)) === true
  );
}
