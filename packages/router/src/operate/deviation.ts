import type { RelationshipSchema, ResourceIdentifier } from '@resourcery/core';
import type { IdentifierInput } from '@resourcery/core/internal';
import { branchesOf, oneOf, type Entry } from '@resourcery/store/internal';

import type { Exchange } from './exchange';
import { currentStateOf } from './input';
import { runsCode } from './needs';
import { findReadableRelatives } from './relatives';
import type { MemberChange } from './update';

/**
 * Tells whether the application's code left a relationship otherwise than the client asked. The
 * specification then wants the linkage in the response, where 204 would mislead.
 */
export type DeviationTest = () => Promise<boolean>;

const UPDATE_HOOKS = [
  'beforeUpdate',
  'beforeChangeRelationship',
  'update',
  'afterChangeRelationship',
  'afterUpdate',
] as const;

const NEVER: DeviationTest = () => Promise.resolve(false);

function mayDeviate(exchange: Exchange, entry: Entry, relationship: RelationshipSchema): boolean {
  return runsCode(relationship) || UPDATE_HOOKS.some(exchange.endpointOf(entry).has);
}

function keyOf({ type, id }: ResourceIdentifier): string {
  return `${type}/${id}`;
}

/** The test for a relationship that a client has replaced. */
export function watchReplacement(
  exchange: Exchange,
  entry: Entry,
  relationship: RelationshipSchema,
  asked: readonly IdentifierInput[],
): DeviationTest {
  if (!mayDeviate(exchange, entry, relationship)) return NEVER;

  return async () => !(await currentStateOf(exchange, entry).links(relationship, asked));
}

/** Starts to watch a to-many that is about to gain or lose members. It reads no others than those. */
export function watchMembers(
  exchange: Exchange,
  entry: Entry,
  { relationship, change, members }: MemberChange,
): DeviationTest {
  if (!mayDeviate(exchange, entry, relationship)) return NEVER;

  const asked = new Set(members.map(({ identifier }) => keyOf(identifier)));
  let hasTouchedOthers = false;

  entry.onRelink = ({ property }, relative): void => {
    hasTouchedOthers ||= property === relationship.property && !asked.has(keyOf(relative));
  };

  return async () => {
    let held = 0;

    for (const target of branchesOf(relationship)) {
      const ids = members
        .filter(({ schema }) => target.family.includes(schema))
        .map(({ id }) => id);
      if (ids.length === 0) continue;

      const narrowing = { filter: oneOf(target.id, ids) };
      const found = await findReadableRelatives(exchange, [entry], relationship, target, narrowing);

      held +=
        found.get(entry)?.filter(({ identifier }) => asked.has(keyOf(identifier))).length ?? 0;
    }

    return hasTouchedOthers || held !== (change === 'add' ? asked.size : 0);
  };
}
