import { isJsonObject, isObject, sameJson } from '../documents/json';
import type { JsonObject, JsonValue } from '../documents/types';
import { convertMember, inputKeys } from './class-members';
import { entriesOf, isCyclic, isInstance, isJson } from './content';
import { visitParts } from './conversion';
import { ItemOrigins, matchItems } from './match-items';
import { classOf, DIRECT_MEMBERS_KEY, loadStored, type DirectMember } from './stored-form';
import { refuse, type StoredType } from './value-type';

type Path = readonly PropertyKey[];

/** What one merged object was made from. */
interface Origin {
  readonly sent: JsonObject;
  readonly serialized: JsonObject;
  /** The class whose stored parts it was given. */
  readonly model: unknown;
}

/** Merges into a client's value the stored parts that responses hide. */
class Merger {
  readonly origins = new Map<JsonValue, Origin>();
  /** The sent objects that are taken as they are. */
  readonly replacements = new Set<JsonValue>();

  merge(
    sent: JsonValue,
    serialized: JsonValue | undefined,
    stored: JsonValue | undefined,
    path: Path = [],
  ): JsonValue {
    if (stored === undefined || this.replacements.has(sent)) return sent;
    if (sameJson(sent, serialized)) return stored;

    if (Array.isArray(sent) && Array.isArray(serialized) && Array.isArray(stored)) {
      return this.mergeList(sent, serialized, stored, path);
    }

    return isJsonObject(sent) && isJsonObject(serialized) && isJsonObject(stored)
      ? this.mergeObject(sent, serialized, stored, path)
      : sent;
  }

  private mergeList(
    sent: JsonValue[],
    serialized: JsonValue[],
    stored: JsonValue[],
    path: Path,
  ): JsonValue[] {
    const matches = matchItems(sent, serialized);
    const items = new ItemOrigins(serialized, stored);
    const { indexes } = items;
    const origins = indexes.map((at) => (at === undefined ? undefined : stored[at]));

    const merged = sent.map((item, index) => {
      const other = matches.get(index);

      return other === undefined
        ? item
        : this.merge(item, serialized[other], origins[other], [...path, index]);
    });

    if (serialized.length >= stored.length) return merged;

    const seen = new Set(indexes);
    const unseen = [...stored.keys()].filter((at) => !seen.has(at));
    const removed = new Set(origins.map((item) => JSON.stringify(item)));

    for (const item of merged) removed.delete(JSON.stringify(item));

    const isUncertain = (origin: JsonValue | undefined, index: number): boolean =>
      origin === undefined ||
      (removed.has(JSON.stringify(origin)) && items.isAmbiguous(index, unseen));

    if (origins.some(isUncertain)) {
      refuse(
        'has items that are not shown, and a change would lose them. Send null to clear it, and then the whole list',
        path,
      );
    }

    // An item that is not shown stays in its place, unless it repeats one that the client removed.
    for (const [at, item] of stored.entries()) {
      if (!seen.has(at) && !removed.has(JSON.stringify(item))) merged.splice(at, 0, item);
    }

    return merged;
  }

  private mergeObject(
    sent: JsonObject,
    serialized: JsonObject,
    stored: JsonObject,
    path: Path,
  ): JsonObject {
    const merged: JsonObject = {};

    for (const [key, item] of Object.entries(sent)) {
      // What is shown and not stored comes from a getter, and there may be no way to set it.
      if (!(key in stored) && sameJson(item, serialized[key])) continue;

      merged[key] = this.merge(item, serialized[key], stored[key], [...path, key]);
    }

    for (const [key, item] of Object.entries(stored)) {
      if (key !== DIRECT_MEMBERS_KEY && !(key in sent) && !(key in serialized)) merged[key] = item;
    }

    const direct = Object.entries(
      (stored[DIRECT_MEMBERS_KEY] ?? {}) as Record<string, DirectMember>,
    ).filter(([, { key }]) => key === undefined || sameJson(sent[key], serialized[key]));

    if (direct.length > 0) merged[DIRECT_MEMBERS_KEY] = Object.fromEntries(direct);
    this.origins.set(merged, { sent, serialized, model: classOf(stored) });

    return merged;
  }
}

/** Carries over the unchanged members that JSON cannot hold, as an embedded entity's columns may. */
function keepInstances(current: unknown, value: unknown, sent: unknown, serialized: unknown): void {
  if (!isInstance(current) || !isInstance(value)) return;
  if (!isJsonObject(sent) || !isJsonObject(serialized)) return;
  if (current.constructor !== value.constructor) return;

  const members = entriesOf(current).filter(([, member]) => !isJson(member));
  const keys = inputKeys(current, [
    ...members.map(([property]) => property),
    ...Object.keys(serialized),
  ]);

  for (const [property, member] of members) {
    const key = keys.get(property);
    const isUnchanged = key === undefined || sameJson(sent[key], serialized[key]);

    if (!isUnchanged) {
      keepInstances(member, Reflect.get(value, property), sent[key], serialized[key]);
    } else if (!isCyclic(member)) {
      Reflect.set(value, property, member);
    }
  }
}

/** A setter may write a hidden member, whose old value has just been put back over the new one. */
function repeatSetters(instance: object, merged: JsonObject, { sent, serialized }: Origin): void {
  const changed = Object.keys(sent).filter((key) => !sameJson(sent[key], serialized[key]));

  for (const [property, key] of inputKeys(instance, changed)) {
    if (Object.hasOwn(instance, property) || !changed.includes(key)) continue;

    const convert = (json: JsonValue): unknown => convertMember(instance, key, json, merged);

    Reflect.set(instance, property, loadStored(merged[key] ?? null, convert, true));
  }
}

/**
 * The model's value for input that replaces a value with hidden or masked parts. A hidden part that
 * is not sent, and a mask that is sent back, keep what is stored.
 */
export function decodeMerged(
  type: StoredType,
  sent: JsonValue,
  current: { readonly value: unknown; readonly serialized: JsonValue; readonly stored: JsonValue },
): unknown {
  const merger = new Merger();

  for (;;) {
    const known = merger.replacements.size;
    const merged = merger.merge(sent, current.serialized, current.stored);
    const value = type.decode(merged, true);

    keepInstances(current.value, value, sent, current.serialized);

    visitParts(merged, value, (part, converted) => {
      const origin = merger.origins.get(part);
      if (!origin || !isObject(converted)) return converted;

      // A discriminator may have chosen another class, which would show the old one's secrets.
      if (origin.model && converted.constructor !== origin.model) {
        merger.replacements.add(origin.sent);
      } else if (isInstance(converted)) repeatSetters(converted, part as JsonObject, origin);

      return converted;
    });

    if (merger.replacements.size === known) return value;
  }
}
