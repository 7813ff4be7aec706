import type { RelationshipSchema, ResourceIdentifier } from '@resourcery/core';
import type { IdentifierInput } from '@resourcery/core/internal';
import { branchesOf, oneOf, type Entry } from '@resourcery/store/internal';

import type { HookRunner } from '../hooks/hook-runner';
import { findRelativesOf } from '../loading/relatives';
import { runsCode } from '../model/model-code';
import { currentStateOf } from './input';
import type { MemberChange } from './update';
import type { WriteContext } from './write-context';

/**
 * Tells whether the application's code left a relationship different from what the client sent. The
 * specification then wants the linkage in the response, where 204 would mislead.
 */
export type AlterationTest = () => Promise<boolean>;

const NEVER: AlterationTest = () => Promise.resolve(false);

function mayBeAltered(hooks: HookRunner, entry: Entry, relationship: RelationshipSchema): boolean {
  return runsCode(relationship) || hooks.controllers.runsIn(entry.schema, 'update');
}

function textOf({ type, id }: ResourceIdentifier): string {
  return `${type}/${id}`;
}

/** The test for a relationship that a client has replaced. */
export function watchReplacement(
  context: WriteContext,
  entry: Entry,
  relationship: RelationshipSchema,
  asked: readonly IdentifierInput[],
): AlterationTest {
  if (!mayBeAltered(context.hooks, entry, relationship)) return NEVER;

  return async () => !(await currentStateOf(context, entry).hasMembers(relationship, asked));
}

/** Starts to watch a to-many that is about to gain or lose members. It reads no others than those. */
export function watchMembers(
  context: WriteContext,
  entry: Entry,
  { relationship, change, members }: MemberChange,
): AlterationTest {
  if (!mayBeAltered(context.hooks, entry, relationship)) return NEVER;

  const asked = new Set(members.map(({ identifier }) => textOf(identifier)));
  let hasTouchedOthers = false;

  entry.onRelink = ({ property }, relative): void => {
    hasTouchedOthers ||= property === relationship.property && !asked.has(textOf(relative));
  };

  return async () => {
    let held = 0;

    for (const target of branchesOf(relationship)) {
      const ids = members
        .filter(({ schema }) => target.family.includes(schema))
        .map(({ id }) => id);
      if (ids.length === 0) continue;

      const narrowing = { filter: oneOf(target.id, ids) };
      const found = await findRelativesOf(context.reader, [entry], relationship, target, narrowing);

      held +=
        found.get(entry)?.filter(({ identifier }) => asked.has(textOf(identifier))).length ?? 0;
    }

    return hasTouchedOthers || held !== (change === 'add' ? asked.size : 0);
  };
}
