// A response hides and masks parts of a value, and a store must keep all of it. A `@Transform` that
// masks looks the same as one that converts, so each candidate form is tested by loading it.

import { instanceToPlain } from 'class-transformer';

import { isJsonObject, isObject, sameJson } from '../documents/json';
import type { JsonObject, JsonValue } from '../documents/types';
import { ModelError } from '../errors/model-error';
import type { Properties } from '../schema/member-access';
import { convertMember, inputKeys, passedUnchanged, serializeWithMember } from './class-members';
import {
  accessorEntriesOf,
  contentOf,
  entriesOf,
  isAtomic,
  isCyclic,
  isInstance,
  isJson,
  isList,
  keepsClasses,
} from './content';
import { convert, sourceOf, visitParts } from './conversion';
import { loadTagged, taggedFormOf, type TaggedForm } from './tagged-form';
import { encodeAnything } from './value-type';

/** The key under which a stored object lists the members that the rules for input would not restore. */
export const DIRECT_MEMBERS_KEY = '$members';

/**
 * A member that is assigned after its object is converted, by its `@Type` if `as` is `'type'`.
 * This is a storage format.
 */
export type DirectMember = (TaggedForm | { value: JsonValue; as: 'type' }) & {
  /** The key by which input sets the member, if it can. */
  key?: string;
};

/** How one attribute or member is serialized and loaded. */
export interface Conversion {
  /** Names the attribute or member in an error. */
  place(): string;
  serialize(value: unknown): JsonValue | undefined;
  load(json: JsonValue): unknown;
}

/** The result of loading one candidate form. */
interface RoundTrip {
  readonly loaded: unknown;
  readonly isLossless: boolean;
  serializesEqually(): boolean;
}

const UNDECORATED = { ignoreDecorators: true };

const classes = new WeakMap<object, unknown>();

/** The class of the instance that an object in a stored form was made from. */
export function classOf(form: object): unknown {
  return classes.get(form);
}

/** The application's transforms may throw on a form that they do not expect, which rules it out. */
export function attempt<Result>(run: () => Result): Result | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}

function withoutDirectMembers(json: JsonValue): JsonValue {
  const text = JSON.stringify(json, (key, item: unknown) =>
    key === DIRECT_MEMBERS_KEY ? undefined : item,
  );

  return JSON.parse(text) as JsonValue;
}

function loadDirectMember(owner: object, property: string, member: DirectMember): unknown {
  if (member.as !== 'type') return loadTagged(member);

  return loadStored(member.value, (json) => convertMember(owner, property, json, {}, UNDECORATED));
}

/** The model's value for a stored form. `run` applies class-transformer's rules for input. */
export function loadStored(
  json: JsonValue,
  run: (json: JsonValue) => unknown,
  isInput = false,
): unknown {
  if (!JSON.stringify(json).includes(DIRECT_MEMBERS_KEY)) return convert(json, run, isInput);

  return visitParts(json, convert(withoutDirectMembers(json), run, isInput), (part, value) => {
    if (!isJsonObject(part) || !isInstance(value)) return value;

    for (const [property, member] of Object.entries(part[DIRECT_MEMBERS_KEY] ?? {})) {
      Reflect.set(value, property, loadDirectMember(value, property, member as DirectMember));
    }

    return value;
  });
}

/** Whether all that a form holds is also in what is shown. */
function isFullySerialized(form: JsonValue, serialized: JsonValue | undefined): boolean {
  if (!isObject(form) || !isObject(serialized)) return sameJson(form, serialized);

  return Object.entries(form).every(([key, item]) =>
    isFullySerialized(item, (serialized as JsonObject)[key]),
  );
}

/**
 * The first form that loads as the value, or `undefined`. What responses show comes first, since
 * that is what columns and filters expect of a pair of transforms.
 */
function findForm(
  value: unknown,
  serialized: JsonValue | undefined,
  conversion: Conversion,
  undecorated?: JsonValue,
): JsonValue | undefined {
  const content = contentOf(value);

  const tryForm = (json: JsonValue | undefined): RoundTrip | undefined =>
    json === undefined
      ? undefined
      : attempt(() => {
          const loaded = conversion.load(json);

          const hasContent = (): boolean => sameJson(contentOf(loaded), content);
          let isEqual: boolean | undefined;

          // Serializing takes quadratic time in an object's keys, so it is done only if needed.
          const serializesEqually = (): boolean =>
            (isEqual ??=
              attempt(() => sameJson(conversion.serialize(loaded), serialized)) ?? false);

          // Serializing adds discriminators to the instances, which may be the only difference.
          return {
            loaded,
            serializesEqually,
            isLossless: hasContent() || (serializesEqually() && hasContent()),
          };
        });

  if (tryForm(serialized)?.isLossless) return serialized;

  const source = tryForm(sourceOf(value));
  if (source?.isLossless && source.serializesEqually()) return sourceOf(value);

  let members: JsonValue | undefined;

  try {
    members = formOfParts(value);
  } catch (error) {
    if (error instanceof ModelError) throw error;
  }

  const roundTrip = tryForm(members);

  // Loaded into another class, a secret would lose the decorator that hides it.
  if (
    roundTrip?.isLossless &&
    (keepsClasses(value, roundTrip.loaded) || roundTrip.serializesEqually())
  ) {
    return members;
  }

  const converted = tryForm(undecorated);
  if (converted?.isLossless && converted.serializesEqually()) return undecorated;

  if (!roundTrip || members === undefined || isJson(value)) return undefined;
  if (roundTrip.serializesEqually()) return members;

  // A transform's output can be stored. What the instance's own class hides would be lost, so that
  // is an error.
  if (
    !keepsClasses(value, roundTrip.loaded) &&
    !isFullySerialized(members, serialized) &&
    attempt(() => sameJson(jsonOf(instanceToPlain(value)), serialized))
  ) {
    throw new ModelError([
      `${conversion.place()} holds an instance that would load as another class, so its hidden parts cannot be stored. Name its class with @Type, or with a discriminator if it is a subclass.`,
    ]);
  }

  return undefined;
}

function jsonOf(value: unknown): JsonValue | undefined {
  return value === undefined ? undefined : encodeAnything(value);
}

/** The stored form of a member that input cannot set, unless it would load as another class. */
function directFormOf(owner: object, property: string, value: unknown): DirectMember | undefined {
  const tagged = taggedFormOf(value);
  if (attempt(() => keepsClasses(value, loadTagged(tagged)))) return tagged;

  return attempt(() => {
    const member: DirectMember = { value: formOfParts(value), as: 'type' };
    const loaded = loadDirectMember(owner, property, member);
    const isSameClass = (loaded as object).constructor === (value as object).constructor;

    return isSameClass && keepsClasses(value, loaded) ? member : undefined;
  });
}

/** For a member that input can set: its form, and a direct one if loading would change that. */
function formOfMember(
  owner: object,
  property: string,
  key: string,
  serialized: JsonValue | undefined,
  siblings: JsonObject,
): [JsonValue | undefined, DirectMember?] {
  const value: unknown = Reflect.get(owner, property);

  const conversion: Conversion = {
    place: () => `${owner.constructor.name}.${property}`,
    serialize: (other) => jsonOf(serializeWithMember(owner, property, other)[key]),
    load: (json) => loadStored(json, (part) => convertMember(owner, key, part, siblings)),
  };

  const undecorated =
    serialized === undefined
      ? attempt(() => jsonOf(serializeWithMember(owner, property, value, UNDECORATED)[property]))
      : undefined;

  const found = findForm(value, serialized, conversion, undecorated);

  // With no @Type, JSON would turn a hidden date into text and a hidden Set into an array.
  if (serialized === undefined && !isJson(value)) {
    const tagged = taggedFormOf(value);
    const loaded = found === undefined ? undefined : conversion.load(found);
    const needsType = keepsClasses(value, loaded) && !keepsClasses(value, loadTagged(tagged));

    if (!needsType && !sameJson(taggedFormOf(loaded), tagged)) {
      return [undefined, { ...tagged, key }];
    }
  }

  if (found !== undefined) return [found];
  if (!isJson(value)) return [serialized];

  // Loading converts the key before it assigns the member, so the transforms must take its value.
  const json = encodeAnything(value);

  return [attempt(() => [conversion.load(json)]) ? json : serialized, { value: json, key }];
}

function formOfInstance(instance: object): JsonObject {
  const serialized = encodeAnything(instanceToPlain(instance)) as JsonObject;
  const own = entriesOf(instance);
  const accessors = accessorEntriesOf(instance);
  const properties = [...own, ...accessors].map(([property]) => property);
  const keys = inputKeys(instance, [...properties, ...Object.keys(serialized)]);
  const form: JsonObject = {};
  const direct: Record<string, DirectMember> = {};
  const siblings = { ...serialized, ...(contentOf(Object.fromEntries(own)) as JsonObject) };

  // Most members are scalars that no transform touches, and one pass finds them all.
  const scalars = own.filter(
    ([property, value]) => !isObject(value) && serialized[property] === value,
  );
  const untouched = attempt(() =>
    passedUnchanged(instance, scalars as [string, JsonValue][], siblings),
  );

  function add(property: string, value: unknown): void {
    const key = keys.get(property);
    if (isCyclic(value) && !Object.hasOwn(serialized, key ?? property)) return;

    const [json, member] =
      key === undefined
        ? [undefined, directFormOf(instance, property, value)]
        : formOfMember(instance, property, key, serialized[key], siblings);

    if (key !== undefined && json !== undefined) form[key] = json;
    if (member) direct[property] = member;
  }

  for (const [property, value] of own) {
    if (untouched?.has(property)) form[property] = value as JsonValue;
    else add(property, value);
  }

  // An accessor that works on an object derived from the instance has no #private state. It is
  // stored only if it is exposed, since loading would then call its setter with no value.
  for (const [property, value] of accessors) {
    const derived = Object.create(instance) as Properties;

    const isExposed = Object.hasOwn(serialized, keys.get(property) ?? property);

    if (isExposed || attempt(() => derived[property]) === undefined) add(property, value);
  }

  if (Object.keys(direct).length > 0) form[DIRECT_MEMBERS_KEY] = direct;
  classes.set(form, instance.constructor);

  return form;
}

/** A value's form made from those of its parts, without any transform of the value itself. */
function formOfParts(value: unknown): JsonValue {
  if (isAtomic(value)) return encodeAnything(value);
  if (isInstance(value)) return formOfInstance(value);

  const forms = entriesOf(value as object).map(([key, item]) => [key, formOfParts(item)] as const);

  return isList(value) ? forms.map(([, form]) => form) : Object.fromEntries(forms);
}

/** The form in which a store keeps an attribute's value. */
export function storedForm(value: unknown, conversion: Conversion): JsonValue {
  if (value === null || value === undefined) return null;

  const serialized = conversion.serialize(value) ?? null;
  const found = findForm(value, serialized, conversion);
  if (found !== undefined) return found;

  // A transform that cannot be undone, such as a hash, must still not be replaced by its mask.
  const json = isJson(value) ? encodeAnything(value) : serialized;

  return attempt(() => sameJson(conversion.serialize(conversion.load(json)), serialized))
    ? json
    : serialized;
}
