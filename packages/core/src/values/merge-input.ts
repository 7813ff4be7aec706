import { isJsonObject, sameJson } from '../documents/json';
import type { JsonObject, JsonValue } from '../documents/types';
import { isObject, visitParts } from './conversion';
import { classOf, DIRECT, type DirectMember } from './stored-form';
import type { StoredType } from './value-type';

/** Beyond this many comparisons, edited items are matched by position alone. */
const MAX_COMPARISONS = 250_000;

function canonicalText(json: JsonValue): string {
  return JSON.stringify(json, (_key, item: unknown) =>
    isJsonObject(item)
      ? Object.fromEntries(Object.entries(item).sort(([left], [right]) => (left < right ? -1 : 1)))
      : item,
  );
}

/** How many members two items share, or -1 if they cannot be the same item. */
function likeness(sent: JsonValue | undefined, shown: JsonValue | undefined): number {
  if (!isObject(sent) || !isObject(shown)) return -1;

  const [left, right] = [sent as JsonObject, shown as JsonObject];
  if ('id' in right && !sameJson(left.id, right.id)) return -1;

  return Object.keys(left).filter((key) => sameJson(left[key], right[key])).length;
}

/** For each sent item, the index of the shown item that it stands for: an equal one, or the most alike. */
function matchItems(sent: readonly JsonValue[], shown: readonly JsonValue[]): Map<number, number> {
  const matches = new Map<number, number>();
  const free = new Set(shown.keys());
  const byText = new Map<string, number[]>();

  const match = (index: number, other: number | undefined): void => {
    if (other !== undefined && !matches.has(index) && free.delete(other)) matches.set(index, other);
  };

  const unmatched = (): number[] => [...sent.keys()].filter((index) => !matches.has(index));

  for (const index of sent.keys()) if (sameJson(sent[index], shown[index])) match(index, index);

  for (const other of [...free].reverse()) {
    const text = canonicalText(shown[other] as JsonValue);

    if (!byText.get(text)?.push(other)) byText.set(text, [other]);
  }

  for (const index of unmatched()) {
    match(index, byText.get(canonicalText(sent[index] as JsonValue))?.pop());
  }

  const edited = unmatched();

  const pairs = (edited.length * free.size > MAX_COMPARISONS ? [] : edited)
    .flatMap((index) =>
      [...free].map((other) => ({ index, other, score: likeness(sent[index], shown[other]) })),
    )
    .filter(({ score }) => score > 0)
    .sort(
      (one, two) =>
        two.score - one.score || Math.abs(one.index - one.other) - Math.abs(two.index - two.other),
    );

  for (const { index, other } of pairs) match(index, other);

  for (const index of sent.length === shown.length ? unmatched() : []) {
    if (likeness(sent[index], shown[index]) >= 0) match(index, index);
  }

  return matches;
}

/** Puts into a client's value the stored parts that it could not see. */
class Merger {
  /** For each merged object, the object that was sent and the class whose parts it was given. */
  readonly origins = new Map<JsonValue, { sent: JsonValue; model: unknown }>();
  /** The sent objects that are taken as they are. */
  readonly replacements = new Set<JsonValue>();

  merge(sent: JsonValue, shown: JsonValue | undefined, stored: JsonValue | undefined): JsonValue {
    if (stored === undefined || this.replacements.has(sent)) return sent;
    if (sameJson(sent, shown)) return stored;

    if (Array.isArray(sent) && Array.isArray(shown) && Array.isArray(stored)) {
      // A transform that leaves items out of the response makes their positions meaningless.
      if (shown.length !== stored.length) return sent;

      const matches = matchItems(sent, shown);

      return sent.map((item, index) => {
        const other = matches.get(index);

        return other === undefined ? item : this.merge(item, shown[other], stored[other]);
      });
    }

    return isJsonObject(sent) && isJsonObject(shown) && isJsonObject(stored)
      ? this.mergeObject(sent, shown, stored)
      : sent;
  }

  private mergeObject(sent: JsonObject, shown: JsonObject, stored: JsonObject): JsonObject {
    const merged: JsonObject = {};

    for (const [key, item] of Object.entries(sent)) {
      // What is shown and not stored comes from a getter, and there may be no way to set it.
      if (!(key in stored) && sameJson(item, shown[key])) continue;

      merged[key] = this.merge(item, shown[key], stored[key]);
    }

    for (const [key, item] of Object.entries(stored)) {
      if (key !== DIRECT && !(key in sent) && !(key in shown)) merged[key] = item;
    }

    const direct = Object.entries((stored[DIRECT] ?? {}) as Record<string, DirectMember>).filter(
      ([, { key }]) => key === undefined || sameJson(sent[key], shown[key]),
    );

    if (direct.length > 0) merged[DIRECT] = Object.fromEntries(direct);
    this.origins.set(merged, { sent, model: classOf(stored) });

    return merged;
  }
}

/**
 * The model's value for input that replaces a value with hidden or masked parts. A hidden part that
 * is not sent, and a mask that is sent back, keep what is stored.
 */
export function decodeOver(
  type: StoredType,
  sent: JsonValue,
  shown: JsonValue,
  stored: JsonValue,
): unknown {
  const merger = new Merger();

  for (;;) {
    const known = merger.replacements.size;
    const merged = merger.merge(sent, shown, stored);

    // A discriminator may have chosen another class, which would show the old one's secrets.
    const value = visitParts(merged, type.decode(merged, true), (part, converted) => {
      const origin = merger.origins.get(part);

      if (origin?.model && isObject(converted) && converted.constructor !== origin.model) {
        merger.replacements.add(origin.sent);
      }

      return converted;
    });

    if (merger.replacements.size === known) return value;
  }
}
