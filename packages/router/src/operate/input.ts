import { BadRequestError, type RelationshipSchema } from '@resourcery/core';
import {
  canonicalId,
  pointerToField,
  quote,
  showsValue,
  type CheckedFields,
  type CurrentState,
  type IdentifierInput,
  type Problems,
  type ResourceInput,
} from '@resourcery/core/internal';
import { branchesOf, groupBy, together, type Entry } from '@resourcery/store/internal';

import type { Exchange } from './exchange';
import { findReadable, notFound } from './lookup';
import { runsCode } from './needs';
import { loadForRead, readableRelativesOf } from './relatives';

/** The model's values, keyed by property. */
export type Values = Record<string, unknown>;

/** The id that an identifier stands for, by itself or through an earlier operation's local id. */
function idIn(exchange: Exchange, { type, id, lid = '' }: IdentifierInput): string | undefined {
  return id === undefined ? exchange.localIdentifier(type, lid)?.id : String(id);
}

/** The 400 for a local id that no earlier operation has defined. */
export function unknownLocalId(lid: string | undefined, pointer: string): BadRequestError {
  return new BadRequestError({
    code: 'unknown-lid',
    detail: `No earlier operation has added a resource of this type with the lid ${quote(lid ?? '')}.`,
    source: { pointer },
  });
}

/** Whether linkage names the very resource that is being created. */
export function isSelf(member: IdentifierInput, self: ResourceInput): boolean {
  if (member.type !== self.type) return false;

  return member.id === undefined
    ? member.lid === self.lid
    : self.id !== undefined && String(member.id) === String(self.id);
}

/** For each member of a client's linkage, its entry if the caller can find one. One query for each type. */
async function lookUp(
  exchange: Exchange,
  relationship: RelationshipSchema,
  members: readonly IdentifierInput[],
  self: ResourceInput | undefined,
): Promise<Map<IdentifierInput, Entry | undefined>> {
  const entries = new Map<IdentifierInput, Entry | undefined>();
  const wanted = self ? members.filter((member) => !isSelf(member, self)) : members;

  // No foreign key guards a polymorphic link, so the lock is what keeps its target from vanishing.
  const isPolymorphic = branchesOf(relationship).length > 1;

  // The model's code may change the relatives that it is handed, as by counting up a total.
  const isHandedToCode =
    runsCode(relationship) ||
    (self !== undefined && relationship.schema.factories.construct !== undefined);

  for (const [type, group] of groupBy(wanted, (member) => member.type)) {
    const schema = exchange.unit.registry.get(type);

    const ids = group.map((member) => {
      const id = idIn(exchange, member);

      return id === undefined ? undefined : canonicalId(schema.id, id);
    });

    const distinct = [...new Set(ids)].filter((id) => id !== undefined);
    const found = await findReadable(exchange, schema, distinct, isPolymorphic || isHandedToCode);
    const byId = new Map<string | undefined, Entry>();

    for (const entry of found) byId.set(entry.id, entry);
    group.forEach((member, index) => entries.set(member, byId.get(ids[index])));
  }

  return entries;
}

/** The entries that were found, once each and in the client's order. The others are reported. */
function settle(
  exchange: Exchange,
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

    const id = idIn(exchange, member);
    const pointer = `${pointerToField(relationship)}/data${relationship.kind === 'to-many' ? `/${position}` : ''}`;

    if (id === undefined) problems.addThrown(unknownLocalId(member.lid, `${pointer}/lid`), pointer);
    else if (!ignoresMissing) {
      problems.addThrown(notFound(exchange.unit.registry.get(member.type), id), pointer);
    }
  });

  return [...entries];
}

/** The entries for a client's linkage. With `ignoresMissing`, one that is absent is no mistake. */
export async function resolveMembers(
  exchange: Exchange,
  relationship: RelationshipSchema,
  members: readonly IdentifierInput[],
  problems: Problems,
  ignoresMissing: boolean,
): Promise<Entry[]> {
  const found = await lookUp(exchange, relationship, members, undefined);

  return settle(exchange, relationship, members, found, problems, ignoresMissing);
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
  exchange: Exchange,
  { values, linkage }: CheckedFields,
  problems: Problems,
  self?: ResourceInput,
): Promise<Values> {
  problems.throwIfAny();

  // Started together, so that a store can send them in one round trip.
  const links = [...linkage];
  const found = await together(
    links.map(([relationship, members]) => lookUp(exchange, relationship, members, self)),
  );

  links.forEach(([relationship, members], index) => {
    const entries = settle(exchange, relationship, members, found[index] ?? new Map(), problems);

    values[relationship.property] = valueFrom(
      relationship,
      entries.map(({ instance }) => instance),
    );
  });

  problems.throwIfAny();

  return values;
}

/** What a resource shows this caller. An unreadable field equals nothing, or it could be guessed at. */
export function currentStateOf(exchange: Exchange, entry: Entry): CurrentState {
  const { access, unit } = exchange;

  return {
    get instance(): object {
      return entry.instance;
    },

    async shows(attribute, json): Promise<boolean> {
      if (!(await access.readableFields(entry.schema))(attribute)) return false;
      if (attribute.needs.length === 0) return showsValue(attribute, entry.instance, json);

      // What is loaded for the caller's eyes must not be what the write then works on.
      return unit.entries.aside(async () => {
        await loadForRead(exchange, [entry], attribute.needs);

        return showsValue(attribute, entry.instance, json);
      });
    },

    async links(relationship, members): Promise<boolean> {
      if (!(await access.readableFields(entry.schema))(relationship)) return false;

      const held = await unit.entries.aside(() =>
        readableRelativesOf(exchange, entry, relationship),
      );
      const sent = new Set(
        members.map((member) => {
          const schema = unit.registry.find(member.type);

          return `${member.type}/${schema && canonicalId(schema.id, idIn(exchange, member) ?? '')}`;
        }),
      );

      return (
        sent.size === held.length &&
        held.every(({ schema, id }) => sent.has(`${schema.type}/${id}`))
      );
    },
  };
}
