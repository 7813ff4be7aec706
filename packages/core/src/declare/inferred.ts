// What a store infers in `prepare` is kept with the list of classes that it was given, and not on
// the classes. Only a `Registry` of that same list sees it.

import type { Class } from './options';
import type { MemberDeclaration } from './recorder';

/** For each class, the declarations that replace those of its decorators. */
export type InferredDeclarations = ReadonlyMap<Class, readonly MemberDeclaration[]>;

const byList = new WeakMap<readonly Class[], InferredDeclarations>();

/** The lists whose `prepare` is running. */
const preparing = new Set<readonly Class[]>();

/** Records what a store has inferred for the list that its `prepare` was given. */
export function recordInferred(classes: readonly Class[], inferred: InferredDeclarations): void {
  // A wrapper round the store may have passed on a filtered copy of the router's list.
  for (const list of preparing.has(classes) ? [classes] : [classes, ...preparing]) {
    byList.set(list, new Map([...inferredFor(list), ...inferred]));
  }
}

export function inferredFor(classes: readonly Class[]): InferredDeclarations {
  return byList.get(classes) ?? new Map();
}

/** Runs a store's `prepare` on a copy of a list, and gives that copy to build a `Registry` from. */
export async function prepareClasses(
  classes: readonly Class[],
  store: { prepare?(classes: readonly Class[]): void | Promise<void> },
): Promise<readonly Class[]> {
  if (!store.prepare) return classes;

  const copy = [...classes];

  byList.set(copy, inferredFor(classes));
  preparing.add(copy);

  try {
    await store.prepare(copy);
  } finally {
    preparing.delete(copy);
  }

  return copy;
}
