import { getOrCreate, memoize } from '../cache';
import { isJsonObject, isObject, sameJson } from '../documents/json';
import type { JsonObject, JsonValue } from '../documents/types';

/** Beyond this many comparisons, edited items are matched by position alone. */
const MAX_COMPARISONS = 250_000;

function canonicalText(json: JsonValue): string {
  return JSON.stringify(json, (_key, item: unknown) =>
    isJsonObject(item)
      ? Object.fromEntries(Object.entries(item).sort(([left], [right]) => (left < right ? -1 : 1)))
      : item,
  );
}

const keysOf = memoize((item: object): string[] => Object.keys(item));

/** How many members two items share, or -1 if they cannot be the same item. */
function similarity(sent: JsonValue | undefined, serialized: JsonValue | undefined): number {
  if (!isObject(sent) || !isObject(serialized)) return -1;

  const [left, right] = [sent as JsonObject, serialized as JsonObject];
  if ('id' in right && !sameJson(left.id, right.id)) return -1;

  // Comparing only the smaller item's keys keeps one huge item from slowing every comparison.
  const keys = keysOf(keysOf(left).length < keysOf(right).length ? left : right);

  return keys.filter((key) => sameJson(left[key], right[key])).length;
}

/** For each sent item, the index of the shown item that it stands for: an equal one, or the most alike. */
export function matchItems(
  sent: readonly JsonValue[],
  serialized: readonly JsonValue[],
): Map<number, number> {
  const matches = new Map<number, number>();
  const free = new Set(serialized.keys());
  const byText = new Map<string, number[]>();

  const match = (index: number, other: number | undefined): void => {
    if (other !== undefined && !matches.has(index) && free.delete(other)) matches.set(index, other);
  };

  const unmatched = (): number[] => [...sent.keys()].filter((index) => !matches.has(index));

  for (const index of sent.keys()) {
    if (sameJson(sent[index], serialized[index])) match(index, index);
  }

  for (const other of [...free].reverse()) {
    const text = canonicalText(serialized[other] as JsonValue);

    if (!byText.get(text)?.push(other)) byText.set(text, [other]);
  }

  for (const index of unmatched()) {
    match(index, byText.get(canonicalText(sent[index] as JsonValue))?.pop());
  }

  const edited = unmatched();
  const scoreOf = (index: number, other: number): number =>
    similarity(sent[index], serialized[other]);

  const pairs = (edited.length * free.size > MAX_COMPARISONS ? [] : edited)
    .flatMap((index) => [...free].map((other) => ({ index, other, score: scoreOf(index, other) })))
    .filter(({ score }) => score > 0)
    .sort(
      (one, two) =>
        two.score - one.score || Math.abs(one.index - one.other) - Math.abs(two.index - two.other),
    );

  for (const { index, other } of pairs) match(index, other);

  for (const index of sent.length === serialized.length ? unmatched() : []) {
    if (scoreOf(index, index) >= 0) match(index, index);
  }

  return matches;
}

/** Finds the stored item behind each shown one. A transform may sort a list, or filter it. */
export class ItemOrigins {
  /** For each shown item, the index of the stored one. */
  readonly indexes: (number | undefined)[];

  private readonly pathNumbers = new Map<string, number>();
  private readonly shown: JsonValue[];
  private readonly stored: JsonValue[];

  constructor(serialized: readonly JsonValue[], stored: readonly JsonValue[]) {
    const isComplete = serialized.length === stored.length;

    this.shown = serialized.map((item) => this.flatten(item));

    // Without their hidden members, the items of a list too long to compare in pairs are still equal.
    const limit = isComplete ? this.pathNumbers.size : Infinity;

    this.stored = stored.map((item) => this.flatten(item, limit));

    const matches = matchItems(this.shown, this.stored);
    const matched = new Set(matches.values());

    // An item that resembles no stored one is matched by its position.
    const rest = isComplete ? [...stored.keys()].filter((at) => !matched.has(at)) : [];
    let next = 0;

    this.indexes = serialized.map((_, index) => matches.get(index) ?? rest[next++]);
  }

  /** Whether a shown item has no origin, or could as well stand for one of these stored items. */
  isAmbiguous(index: number, candidates: readonly number[]): boolean {
    const at = this.indexes[index];
    if (at === undefined) return true;

    const [shown, origin] = [this.shown[index], this.stored[at]];
    if (sameJson(shown, origin)) return false;

    const score = similarity(shown, origin);

    return candidates
      .map((other) => this.stored[other])
      .some((other) => similarity(shown, other) >= score && !sameJson(other, origin));
  }

  /**
   * Lifts the members of nested objects to the top, so that a hidden `id` or a hidden part further
   * down does not spoil a match. Paths are numbered, since their text could outgrow the item.
   */
  private flatten(item: JsonValue, limit = Infinity): JsonValue {
    const leavesOf = (json: JsonValue, path: number): [string, JsonValue][] => {
      if (!isJsonObject(json)) return path < limit ? [[`#${path}`, json]] : [];

      return Object.entries(json).flatMap(([key, part]) =>
        leavesOf(
          part,
          getOrCreate(this.pathNumbers, `${path}/${key}`, () => this.pathNumbers.size),
        ),
      );
    };

    return isJsonObject(item) ? Object.fromEntries(leavesOf(item, -1)) : item;
  }
}
