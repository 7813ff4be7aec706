import {
  ForbiddenError,
  type FieldSchema,
  type RelationshipSchema,
  type Schema,
} from '@resourcery/core';
import { readOnlyReason } from '@resourcery/core/internal';
import type { Filter } from '@resourcery/store';
import { ALL, NONE, type Entry } from '@resourcery/store/internal';

import type { Action } from '../hooks/hooks';
import type { Endpoint } from '../model/endpoint';
import { notServed } from '../model/routes';
import { notAllowed, type Access } from './access';
import { unreadable } from './restrict-query';

// The checks that come before an operation. A URL may be that of a base type or of a relative, so
// each check goes by the controller of the resource's own type.

/** Refuses an operation that the type's controller has switched off. */
export function requireOperation({ application }: Access, schema: Schema, operation: Action): void {
  if (!application.endpointOf(schema).operations.has(operation)) {
    throw notAllowed(operation, schema);
  }
}

async function requireInScope(access: Access, entry: Entry, action: Action): Promise<void> {
  if (!(await access.allows(entry, action))) {
    throw notAllowed(action, entry.schema, ' such as this one');
  }
}

function refuseIfReadOnly(reason: string | undefined): void {
  if (reason) throw new ForbiddenError({ code: 'read-only', detail: reason });
}

/** Whether a controller's `operations` leave out a read. Lacking a method for it does not count. */
export function isSwitchedOff({ options }: Endpoint, operation: 'list' | 'read'): boolean {
  return options.operations?.includes(operation) === false;
}

/** Refuses a collection of which the caller may read no row. */
export async function authorizeList(access: Access, schema: Schema): Promise<void> {
  if (await access.readsNothingOf(schema)) throw access.noRowsAllowed('read', schema);
}

/** Refuses a resource found at its base type's URL, if its own controller does not serve reads. */
export function authorizeRead({ application }: Access, { schema }: Entry): void {
  if (isSwitchedOff(application.endpointOf(schema), 'read')) {
    throw notAllowed('read', schema, ' at this URL');
  }
}

/** Gives the parent's own copy of a relationship, provided that the caller may read it. */
export async function authorizeRelationship(
  access: Access,
  parent: Entry,
  relationship: RelationshipSchema,
): Promise<RelationshipSchema> {
  const own = parent.ownRelationship(relationship);

  authorizeRead(access, parent);

  if (own.kind !== relationship.kind) throw notServed();
  if (!(await access.readableFields(parent.schema))(own)) throw unreadable(own.name);

  return own;
}

/** Refuses a create that no values could make acceptable. `WriteGuard` checks the values. */
export async function authorizeCreate(access: Access, schema: Schema): Promise<void> {
  requireOperation(access, schema, 'create');

  if ((await access.scope(schema, 'create')) === NONE) throw access.noRowsAllowed('create', schema);
}

/** Refuses a create at a related URL if either side of the relationship is read-only. */
export function authorizeNewMember(
  toMany: RelationshipSchema,
  foreignKey: RelationshipSchema,
): void {
  refuseIfReadOnly(readOnlyReason(toMany, false, {}) ?? readOnlyReason(foreignKey, true, {}));
}

/** Refuses an update of a row as it now stands. `WriteGuard` checks its new state. */
export function authorizeUpdate(access: Access, entry: Entry): Promise<void> {
  requireOperation(access, entry.schema, 'update');

  return requireInScope(access, entry, 'update');
}

/** Why the model or the caller's field rule makes a field read-only, if either does. */
export async function whyNotWritable(
  access: Access,
  schema: Schema,
  field: FieldSchema,
  action: 'create' | 'update',
): Promise<string | undefined> {
  const mayWrite = await access.writableFields(schema, action);

  return readOnlyReason(field, action === 'create', { mayWrite });
}

/** Refuses a change to a read-only field. */
export async function authorizeField(
  access: Access,
  entry: Entry,
  field: FieldSchema,
): Promise<void> {
  refuseIfReadOnly(await whyNotWritable(access, entry.schema, field, 'update'));
}

/** Whether the caller may read a written resource. The write may have changed what the rules say. */
export async function mayReadWritten(access: Access, entry: Entry): Promise<boolean> {
  access.clearCache();

  return !access.application.hasRules || access.allows(entry, 'read');
}

/** Refuses a PUT of a type whose own controller has no `upsert`. */
export function authorizeUpsert({ application }: Access, schema: Schema): void {
  if (!application.endpointOf(schema).options.upsert) {
    throw notAllowed('create', schema, ' or replace them with PUT');
  }
}

/** A caller who cannot create must not be able to tell a free id from that of a hidden row. */
export async function mayLearnOfFreeId(
  access: Access,
  base: Schema,
  own: Schema,
): Promise<boolean> {
  return (
    (await access.scope(own, 'create')) !== NONE || (await access.familyScope(base, 'read')) === ALL
  );
}

/** An action needs the right to update the row, and a controller that lists it. */
export function authorizeAction(access: Access, entry: Entry, action: string): Promise<void> {
  if (!access.application.endpointOf(entry.schema).options.actions?.includes(action)) {
    throw notServed();
  }

  return requireInScope(access, entry, 'update');
}

/** Refuses to delete a row outside the caller's delete scope. */
export function authorizeDelete(access: Access, entry: Entry): Promise<void> {
  requireOperation(access, entry.schema, 'delete');

  return requireInScope(access, entry, 'delete');
}

/** The rows that a bulk delete may reach. Refuses it if there can be none. */
export async function bulkDeleteScope(access: Access, schema: Schema): Promise<Filter> {
  const scope = await access.familyScope(schema, 'delete');
  if (scope === NONE) throw access.noRowsAllowed('delete', schema);

  return scope;
}

/** Refuses a bulk delete that has matched a row whose own controller has no `bulkDelete`. */
export function authorizeBulkDelete({ application }: Access, matches: readonly Entry[]): void {
  const refused = matches.find(({ schema }) => !application.endpointOf(schema).options.bulkDelete);

  if (refused) throw notAllowed('delete', refused.schema, ' by filter');
}
