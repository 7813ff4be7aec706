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
import { awaitAll, branchesOf, groupBy, type Entry } from '@resourcery/store/internal';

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

/** One relationship's linkage in a request, and the resources that it names. */
export class LinkageLookup {
  private readonly found = new Map<IdentifierInput, Entry | undefined>();

  constructor(
    private readonly context: WriteContext,
    readonly relationship: RelationshipSchema,
    private readonly members: readonly IdentifierInput[],
  ) {}

  /** Reads the members that the caller can find, other than `self`, with one query for each type. */
  async load(self?: ResourceInput): Promise<this> {
    const { context, relationship, members } = this;
    const wanted = self ? members.filter((member) => !isSelf(member, self)) : members;

    // No foreign key guards a polymorphic link, so the lock is what keeps its target from vanishing.
    // And the model's code may change the relatives that it is handed, as by counting up a total.
    const lock =
      branchesOf(relationship).length > 1 ||
      runsCode(relationship) ||
      (self !== undefined && relationship.schema.factories.construct !== undefined);

    for (const [type, group] of groupBy(wanted, (member) => member.type)) {
      const schema = context.application.registry.get(type);

      const ids = group.map((member) => {
        const id = context.localIds.resolve(member);

        return id === undefined ? undefined : canonicalId(schema.id, id);
      });

      const distinct = [...new Set(ids)].filter((id) => id !== undefined);
      const entries = await findByIds(context.reader, schema, distinct, lock);
      const byId = new Map<string | undefined, Entry>(entries.map((entry) => [entry.id, entry]));

      group.forEach((member, index) => this.found.set(member, byId.get(ids[index])));
    }

    return this;
  }

  /** The entries that were found, once each and in the client's order. The others are reported. */
  entries(problems: Problems, ignoresMissing = false): Entry[] {
    const { context, relationship, found } = this;
    const entries = new Set<Entry>();

    this.members.forEach((member, position) => {
      const entry = found.get(member);

      if (entry) entries.add(entry);
      if (entry ?? (!found.has(member) || problems.isFull)) return;

      const id = context.localIds.resolve(member);
      const pointer = `${pointerToField(relationship)}/data${relationship.kind === 'to-many' ? `/${position}` : ''}`;

      if (id === undefined) {
        problems.addThrown(unknownLocalId(member.lid, `${pointer}/lid`), pointer);
      } else if (!ignoresMissing) {
        problems.addThrown(notFound(context.application.registry.get(member.type), id), pointer);
      }
    });

    return [...entries];
  }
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
  const lookups = Array.from(linkage, (link) => new LinkageLookup(context, ...link).load(self));

  for (const lookup of await awaitAll(lookups)) {
    const relatives = lookup.entries(problems).map(({ instance }) => instance);

    values[lookup.relationship.property] = valueFrom(lookup.relationship, relatives);
  }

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
