import { ForbiddenError, type RelationshipSchema, type Schema } from '@resourcery/core';
import {
  and,
  storedMembers,
  type Entry,
  type JoinChange,
  type UnitOfWork,
} from '@resourcery/store/internal';

import { notAllowed, type Access } from './access';
import { requireOperation, whyNotWritable } from './authorize';

// Changing a relationship also changes the rows at its far end. These checks run before it is written.

/** Refuses to change a relationship from its far side, where it could not be changed directly. */
export async function requireWritableSide(
  access: Access,
  schema: Schema,
  relationship: RelationshipSchema,
  action: 'create' | 'update',
): Promise<void> {
  const reason = await whyNotWritable(access, schema, relationship, action);

  if (reason) {
    throw new ForbiddenError({
      code: 'read-only',
      detail: `This would change ${schema.type}, where ${reason}`,
    });
  }
}

/** Checks that the caller may update each of these rows, whose foreign keys the request changes. */
export async function authorizeForeignKeyChanges(
  access: Access,
  schema: Schema,
  foreignKeysByEntry: ReadonlyMap<Entry, readonly RelationshipSchema[]>,
): Promise<void> {
  const scope = and([await access.scope(schema, 'read'), await access.scope(schema, 'update')]);

  // First, so that nothing more is said about a row that the caller cannot see.
  if (!(await access.allPass(schema, [...foreignKeysByEntry.keys()], scope))) {
    throw notAllowed('update', schema, ' that this change would alter');
  }

  requireOperation(access, schema, 'update');

  for (const foreignKey of new Set([...foreignKeysByEntry.values()].flat())) {
    await requireWritableSide(access, schema, foreignKey, 'update');
  }
}

/**
 * Refuses to fill or empty the read-only side of a one-to-one through the side that has the foreign
 * key, unless the caller may update the row that it belongs to.
 */
export async function authorizeOneToOneChange(
  access: Access,
  unit: UnitOfWork,
  referrer: Entry,
  foreignKey: RelationshipSchema,
  target: Entry | null,
): Promise<void> {
  const { application } = access;
  const former = referrer.foreignKeyOf(foreignKey);
  const ends = [target?.row && target.identifier, former];

  if (target?.is(former)) return;

  for (const { type, id } of ends.filter((end) => !!end)) {
    const schema = unit.registry.get(type);
    const inverse = foreignKey.inverseOn(schema);

    if (inverse?.kind !== 'to-one' || inverse.computed) continue;
    if (!(await whyNotWritable(access, schema, inverse, 'update'))) continue;

    for (const entry of await unit.get(schema, [id])) {
      const mayUpdate =
        application.endpointOf(entry.schema).operations.has('update') &&
        (await access.allows(entry, 'update'));

      if (!mayUpdate) {
        throw notAllowed('update', entry.schema, ' that this change would alter');
      }
    }
  }
}

/** A new member will be deleted with its owner, so adding it takes the right to delete it. */
export async function authorizeCascadingMembers(
  access: Access,
  unit: UnitOfWork,
  join: JoinChange,
): Promise<void> {
  const { application } = access;
  const { action, entry, relationship, target } = join;

  if (action !== 'link' || entry.ownRelationship(relationship).onDelete !== 'cascade') return;

  const existing = join.members.filter((member) => member.row && !member.isNew);

  const mayDelete = async (members: readonly Entry[]): Promise<boolean> =>
    members.length === 0 ||
    (application.endpointOf(target).operations.has('delete') &&
      access.allPass(target, members, await access.scope(target, 'delete')));

  if (await mayDelete(existing)) return;

  const linked = await storedMembers(unit, join);

  if (!(await mayDelete(existing.filter((member) => !linked.has(member))))) {
    throw notAllowed(
      'delete',
      target,
      ` such as these, and so may not add them to "${relationship.name}", whose members are deleted with their owner`,
    );
  }
}
