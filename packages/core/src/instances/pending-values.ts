// Tracks the values that an instance lacks because the store generates them or has not read them,
// so that validation skips them. A path is a property, or a dotted path into a value object.

import { getOrCreate } from '../cache';
import type { Properties } from '../schema/member-access';
import type { Schema } from '../schema/schema';

const generated = new WeakMap<Schema, Set<string>>();
const placeholders = new WeakMap<object, Map<string, unknown>>();

/** Notes that the store supplies a value which a new resource leaves out. */
export function markGenerated(schema: Schema, path: string): void {
  getOrCreate(generated, schema, () => new Set()).add(path);
}

/** Notes that the store has not read a value, and what the instance holds in its place. */
export function markUnread(instance: object, path: string, placeholder: unknown): void {
  getOrCreate(placeholders, instance, () => new Map()).set(path, placeholder);
}

/** Whether the value at a path is yet to be generated, or has not been read from the store. */
export function isPending(schema: Schema, instance: object, path: string): boolean {
  const { id } = schema;

  // A class may initialise its id to 0 or '' only to satisfy the compiler.
  if (path === id.property) {
    const value = id.access.get(instance) ?? null;

    return id.client === 'forbidden' ? !value : id.client === 'allowed' && value === null;
  }

  const value = path
    .split('.')
    .reduce<unknown>((holder, key) => (holder as Properties | undefined)?.[key], instance);

  const unread = placeholders.get(instance);
  if (unread?.has(path)) return value === undefined || value === unread.get(path);

  const member = schema.member(path);
  const isServerOnly = member?.kind === 'attribute' && (member.readOnly || member.hidden);

  // No client can supply it, and the store refuses the row if nothing else does either.
  if (isServerOnly && !member.nullable && value === undefined) return true;

  const isMissing = value === undefined || (value === null && isServerOnly);

  return isMissing && (generated.get(schema)?.has(path) ?? false);
}
