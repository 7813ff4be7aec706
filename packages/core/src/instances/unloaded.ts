import { memoize } from '../cache';
import { defineField, type Properties } from '../schema/member-access';
import { placeOf, type RelationshipSchema } from '../schema/members';

/** Thrown on reading a relationship that the store has not loaded. */
export class UnloadedError extends Error {
  override readonly name = 'UnloadedError';

  constructor(relationship: RelationshipSchema) {
    const { property } = relationship;

    super(
      `${placeOf(relationship)} was read but is not loaded. Add needs: ['${property}'] to the ` +
        `decorator of the member that reads it, or call transaction.load(instance, '${property}').`,
    );
  }
}

/** The guard replaces the field's initial value, so it remembers which kind of collection that was. */
const setValued = new WeakSet<RelationshipSchema>();

const readAsEmpty = new WeakMap<object, readonly RelationshipSchema[]>();

function guardedKey({ access }: RelationshipSchema): string {
  return access.slot ?? access.property;
}

const guardOf = memoize((relationship: RelationshipSchema): PropertyDescriptor => ({
  configurable: true,
  // Spreading or logging an instance must not throw.
  enumerable: false,

  get(this: object): unknown {
    if (readAsEmpty.get(this)?.includes(relationship)) {
      return relationship.kind === 'to-many' ? [] : null;
    }

    throw new UnloadedError(relationship);
  },

  set(this: Properties, value: unknown): void {
    removeGuard(relationship, this);
    this[guardedKey(relationship)] = value;
  },
}));

function removeGuard(relationship: RelationshipSchema, instance: object): void {
  const { slot, property } = relationship.access;

  if (slot === undefined) Reflect.deleteProperty(instance, property);
  else defineField(instance, slot, setValued.has(relationship) ? new Set() : undefined);
}

/** Makes reading a relationship throw, so it is never mistaken for empty. Assigning works. */
export function markUnloaded(relationship: RelationshipSchema, instance: object): void {
  const key = guardedKey(relationship);

  if (Object.getOwnPropertyDescriptor(instance, key)?.value instanceof Set) {
    setValued.add(relationship);
  }

  Object.defineProperty(instance, key, guardOf(relationship));
}

/** Whether reading the relationship would fail. */
export function isUnloaded(relationship: RelationshipSchema, instance: object): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(instance, guardedKey(relationship));

  return descriptor?.get !== undefined && descriptor.get === guardOf(relationship).get;
}

/** Runs a check for which these relationships read as empty if they are not loaded. */
export async function withUnloadedAsEmpty<Result>(
  relationships: ReadonlyMap<object, readonly RelationshipSchema[]>,
  check: () => Promise<Result>,
): Promise<Result> {
  for (const [instance, list] of relationships) readAsEmpty.set(instance, list);

  try {
    return await check();
  } finally {
    for (const instance of relationships.keys()) readAsEmpty.delete(instance);
  }
}

/** Undoes `markUnloaded`, before the relationship's value is put in. */
export function markLoaded(relationship: RelationshipSchema, instance: object): void {
  if (isUnloaded(relationship, instance)) removeGuard(relationship, instance);
}
