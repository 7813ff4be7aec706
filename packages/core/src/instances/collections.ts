import { ForbiddenError } from '../errors/statuses';
import { idTextOf } from '../schema/ids';
import { callMethod } from '../schema/member-access';
import type { RelationshipSchema } from '../schema/members';
import { listRelatives, parseIdentifier } from './relatives';
import { markLoaded } from './unloaded';

/** Whether changing a to-many runs code of the class, which then has to see the whole collection. */
export function hasCollectionMethods({ methods, access }: RelationshipSchema): boolean {
  return Boolean(methods.adder ?? methods.extender ?? methods.remover) || access.hasSetter;
}

/** What an instance holds for a relationship, as a list. */
export function currentRelatives(
  relationship: RelationshipSchema,
  instance: object,
): readonly object[] {
  return listRelatives(relationship, relationship.access.getStored(instance));
}

/** A key that is equal for two values that identify the same resource. */
function identityOf(relationship: RelationshipSchema, relative: object): unknown {
  const schema = relationship.schema.catalog.ofInstance(relative);
  const identifier = schema
    ? { type: schema.type, id: idTextOf(schema.id, relative) }
    : parseIdentifier(relative);

  return identifier?.id === undefined ? relative : `${identifier.type}/${identifier.id}`;
}

function without(
  relationship: RelationshipSchema,
  list: readonly object[],
  excluded: readonly object[],
): object[] {
  const keys = new Set(excluded.map((relative) => identityOf(relationship, relative)));

  return list.filter((relative) => !keys.has(identityOf(relationship, relative)));
}

/** Replaces the contents of a getter's array. Returns false if the getter gives a copy. */
function refill(
  relationship: RelationshipSchema,
  instance: object,
  members: readonly object[],
): boolean {
  const current = relationship.access.get(instance);
  if (!Array.isArray(current) || current !== relationship.access.get(instance)) return false;

  current.length = 0;
  for (const member of members) current.push(member);

  return true;
}

/** Assigns the whole collection, for a class that has no adder or remover for this change. */
async function assign(
  relationship: RelationshipSchema,
  instance: object,
  members: object[],
): Promise<void> {
  const { access } = relationship;

  if (access.isWritable || access.slot !== undefined) {
    await access.set(
      instance,
      access.getStored(instance) instanceof Set ? new Set(members) : members,
    );
  } else if (!refill(relationship, instance, members)) {
    throw new ForbiddenError({
      code: 'read-only',
      detail: `"${relationship.name}" does not allow this change.`,
    });
  }
}

/** Adds those of the members that are not there yet, through the class's own code. */
export async function addMembers(
  relationship: RelationshipSchema,
  instance: object,
  members: readonly object[],
): Promise<void> {
  const { adder, extender } = relationship.methods;
  const current = currentRelatives(relationship, instance);
  const added = without(relationship, members, current);

  if (added.length === 0) return;

  if (extender !== undefined && (adder === undefined || added.length > 1)) {
    await callMethod(instance, extender, added);
  } else if (adder !== undefined) {
    for (const member of added) await callMethod(instance, adder, member);
  } else {
    await assign(relationship, instance, [...current, ...added]);
  }
}

/** Removes those of the members that are there, through the class's own code. */
export async function removeMembers(
  relationship: RelationshipSchema,
  instance: object,
  members: readonly object[],
): Promise<void> {
  const { remover } = relationship.methods;
  const current = currentRelatives(relationship, instance);
  const kept = without(relationship, current, members);

  if (kept.length === current.length) return;
  if (remover === undefined) return assign(relationship, instance, kept);

  for (const member of without(relationship, current, kept)) {
    await callMethod(instance, remover, member);
  }
}

/** Makes the members the whole collection, through the class's own code. */
export async function replaceMembers(
  relationship: RelationshipSchema,
  instance: object,
  members: readonly object[],
): Promise<void> {
  const { adder, extender, remover } = relationship.methods;

  if (!(adder ?? extender ?? remover)) {
    markLoaded(relationship, instance);

    return assign(relationship, instance, [...members]);
  }

  const dropped = without(relationship, currentRelatives(relationship, instance), members);

  await removeMembers(relationship, instance, dropped);
  await addMembers(relationship, instance, members);
}

/** Puts loaded relatives into an instance, running as little of the class's code as can be. */
export function restoreRelatives(
  relationship: RelationshipSchema,
  instance: object,
  relatives: readonly object[],
): void {
  const { access, methods } = relationship;

  markLoaded(relationship, instance);

  if (relationship.kind === 'to-one') return access.setStored(instance, relatives[0] ?? null);

  if (access.slot !== undefined || access.isWritable) {
    const isSet = access.slot !== undefined && access.getStored(instance) instanceof Set;

    return access.setStored(instance, isSet ? new Set(relatives) : [...relatives]);
  }

  if (refill(relationship, instance, relatives)) return;

  // The getter returns a copy of a private collection, so only the adder and remover can change it.
  const current = currentRelatives(relationship, instance);
  const added = without(relationship, relatives, current);

  for (const member of without(relationship, current, relatives)) {
    if (methods.remover) callMethod(instance, methods.remover, member);
  }

  if (methods.extender) callMethod(instance, methods.extender, added);
  else if (methods.adder) for (const member of added) callMethod(instance, methods.adder, member);
}
