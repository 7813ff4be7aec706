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

function keysOf(item: JsonValue): string[] {
  return isObject(item) ? Object.keys(item) : [];
}

/** How many of these members two items share, or -1 if they cannot be the same item. */
function similarity(
  sent: JsonValue | undefined,
  serialized: JsonValue | undefined,
  keys: readonly string[],
): number {
  if (!isObject(sent) || !isObject(serialized)) return -1;

  const [left, right] = [sent as JsonObject, serialized as JsonObject];
  if ('id' in right && !sameJson(left.id, right.id)) return -1;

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
  const [sentKeys, serializedKeys] = [sent.map(keysOf), serialized.map(keysOf)];

  // Comparing only the smaller item's keys keeps one huge item from slowing every comparison.
  const scoreOf = (index: number, other: number): number => {
    const [left = [], right = []] = [sentKeys[index], serializedKeys[other]];

    return similarity(sent[index], serialized[other], left.length < right.length ? left : right);
  };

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
