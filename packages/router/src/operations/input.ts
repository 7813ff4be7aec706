import type { RelationshipSchema } from '@resourcery/core';
import {
  canonicalId,
  pointerToField,
  serializesAs,
  type CheckedFields,
  type CurrentState,
  type IdentifierInput,
  type Problems,
  type ResourceInput,
} from '@resourcery/core/internal';
import { branchesOf, groupBy, awaitAll, type Entry } from '@resourcery/store/internal';

import { findByIds, notFound } from '../loading/lookup';
import { allRelativesOf } from '../loading/relatives';
import { runsCode } from '../model/model-code';
import { unknownLocalId } from '../parse/local-ids';
import type { WriteContext } from './write-context';

/** The model's values, keyed by property. */
export type Values = Record<string, unknown>;

/** Whether linkage names the very resource that is being created. */
export function isSelf(member: IdentifierInput, self: ResourceInput): boolean {
  if (member.type !== self.type) return false;

  return member.id === undefined
    ? member.lid === self.lid
    : self.id !== undefined && String(member.id) === String(self.id);
}

/** For each member of a client's linkage, its entry if the caller can find one. One query for each type. */
async function lookUp(
  context: WriteContext,
  relationship: RelationshipSchema,
  members: readonly IdentifierInput[],
  self: ResourceInput | undefined,
): Promise<Map<IdentifierInput, Entry | undefined>> {
  const entries = new Map<IdentifierInput, Entry | undefined>();
  const wanted = self ? members.filter((member) => !isSelf(member, self)) : members;

  // No foreign key guards a polymorphic link, so the lock is what keeps its target from vanishing.
  const isPolymorphic = branchesOf(relationship).length > 1;

  // The model's code may change the relatives that it is handed, as by counting up a total.
  const isPassedToModelCode =
    runsCode(relationship) ||
    (self !== undefined && relationship.schema.factories.construct !== undefined);

  for (const [type, group] of groupBy(wanted, (member) => member.type)) {
    const schema = context.application.registry.get(type);

    const ids = group.map((member) => {
      const id = context.localIds.resolve(member);

      return id === undefined ? undefined : canonicalId(schema.id, id);
    });

    const distinct = [...new Set(ids)].filter((id) => id !== undefined);
    const found = await findByIds(
      context.reader,
      schema,
      distinct,
      isPolymorphic || isPassedToModelCode,
    );
    const byId = new Map<string | undefined, Entry>();

    for (const entry of found) byId.set(entry.id, entry);
    group.forEach((member, index) => entries.set(member, byId.get(ids[index])));
  }

  return entries;
}

/** The entries that were found, once each and in the client's order. The others are reported. */
function foundMembers(
  context: WriteContext,
  relationship: RelationshipSchema,
  members: readonly IdentifierInput[],
  found: ReadonlyMap<IdentifierInput, Entry | undefined>,
  problems: Problems,
  ignoresMissing = false,
): Entry[] {
  const entries = new Set<Entry>();

  members.forEach((member, position) => {
    const entry = found.get(member);

    if (entry) entries.add(entry);
    if (entry ?? (!found.has(member) || problems.isFull)) return;

    const id = context.localIds.resolve(member);
    const pointer = `${pointerToField(relationship)}/data${relationship.kind === 'to-many' ? `/${position}` : ''}`;

    if (id === undefined) problems.addThrown(unknownLocalId(member.lid, `${pointer}/lid`), pointer);
    else if (!ignoresMissing) {
      problems.addThrown(notFound(context.application.registry.get(member.type), id), pointer);
    }
  });

  return [...entries];
}

/** The entries for a client's linkage. With `ignoresMissing`, one that is absent is no mistake. */
export async function resolveMembers(
  context: WriteContext,
  relationship: RelationshipSchema,
  members: readonly IdentifierInput[],
  problems: Problems,
  ignoresMissing: boolean,
): Promise<Entry[]> {
  const found = await lookUp(context, relationship, members, undefined);

  return foundMembers(context, relationship, members, found, problems, ignoresMissing);
}

/** A list of relatives as the relationship holds it. */
export function valueFrom(relationship: RelationshipSchema, relatives: readonly object[]): unknown {
  return relationship.kind === 'to-many' ? relatives : (relatives[0] ?? null);
}

/**
 * A client's checked fields as the model's values. Throws every problem found so far. `self` is the
 * resource being created, which its own linkage may name: the caller links that.
 */
export async function resolveFields(
  context: WriteContext,
  { values, linkage }: CheckedFields,
  problems: Problems,
  self?: ResourceInput,
): Promise<Values> {
  problems.throwIfAny();

  // Started together, so that a store can send them in one round trip.
  const links = [...linkage];
  const found = await awaitAll(
    links.map(([relationship, members]) => lookUp(context, relationship, members, self)),
  );

  links.forEach(([relationship, members], index) => {
    const entries = foundMembers(
      context,
      relationship,
      members,
      found[index] ?? new Map(),
      problems,
    );

    values[relationship.property] = valueFrom(
      relationship,
      entries.map(({ instance }) => instance),
    );
  });

  problems.throwIfAny();

  return values;
}

/** What a resource shows this caller. An unreadable field equals nothing, or it could be guessed at. */
export function currentStateOf(context: WriteContext, entry: Entry): CurrentState {
  const { application, access, reader } = context;

  return {
    get instance(): object {
      return entry.instance;
    },

    async hasValue(attribute, json): Promise<boolean> {
      if (!(await access.readableFields(entry.schema))(attribute)) return false;
      if (attribute.needs.length === 0) return serializesAs(attribute, entry.instance, json);

      // The write must not go on with relatives that were loaded under the caller's scope.
      return reader.withIsolatedInstances(async () => {
        await reader.loadNeeds([entry], attribute.needs);

        return serializesAs(attribute, entry.instance, json);
      });
    },

    async hasMembers(relationship, members): Promise<boolean> {
      if (!(await access.readableFields(entry.schema))(relationship)) return false;

      const held = await reader.withIsolatedInstances(() =>
        allRelativesOf(reader, entry, relationship),
      );
      const sent = new Set(
        members.map((member) => {
          const schema = application.registry.find(member.type);

          return `${member.type}/${schema && canonicalId(schema.id, context.localIds.resolve(member) ?? '')}`;
        }),
      );

      return (
        sent.size === held.length &&
        held.every(({ schema, id }) => sent.has(`${schema.type}/${id}`))
      );
    },
  };
}
