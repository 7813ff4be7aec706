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
import { branchesOf, groupBy, type Entry } from '@resourcery/store/internal';

import type { Exchange } from './exchange';
import { findReadable, loadForRead, notFound, readableRelativesOf } from './lookup';
import { runsCode } from './needs';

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

/** What to do about linkage to resources that cannot be found. */
export interface ResolveOptions {
  /** A resource that is absent is already not a member, so removing it is no mistake. */
  readonly ignoresMissing?: boolean;
  /** The resource being created, which its own linkage may name. The caller links that. */
  readonly self?: ResourceInput;
}

/** The entries for a client's linkage, once each, with one query for each type. */
export async function resolveMembers(
  exchange: Exchange,
  relationship: RelationshipSchema,
  members: readonly IdentifierInput[],
  problems: Problems,
  { ignoresMissing, self }: ResolveOptions = {},
): Promise<Entry[]> {
  const resolved: (Entry | undefined)[] = [];
  const wanted = [...members.entries()].filter(([, member]) => !self || !isSelf(member, self));

  // No foreign key guards a polymorphic link, so the lock is what keeps its target from vanishing.
  const isPolymorphic = branchesOf(relationship).length > 1;

  // The model's code may change the relatives that it is handed, as by counting up a total.
  const isHandedToCode =
    runsCode(relationship) ||
    (self !== undefined && relationship.schema.factories.construct !== undefined);

  for (const [type, group] of groupBy(wanted, ([, member]) => member.type)) {
    const schema = exchange.unit.registry.get(type);
    const ids = group.map(([, member]) => idIn(exchange, member));
    const canonical = ids.map((id) => (id === undefined ? undefined : canonicalId(schema.id, id)));
    const found = await findReadable(
      exchange,
      schema,
      [...new Set(canonical.flatMap((id) => id ?? []))],
      isPolymorphic || isHandedToCode,
    );
    const byId = new Map<string | undefined, Entry>(found.map((entry) => [entry.id, entry]));

    group.forEach(([position, member], index) => {
      resolved[position] = byId.get(canonical[index]);
      if (resolved[position] ?? problems.isFull) return;

      const id = ids[index];
      const pointer = `${pointerToField(relationship)}/data${relationship.kind === 'to-many' ? `/${position}` : ''}`;

      if (id === undefined)
        problems.addThrown(unknownLocalId(member.lid, `${pointer}/lid`), pointer);
      else if (!ignoresMissing) problems.addThrown(notFound(schema, id), pointer);
    });
  }

  return [...new Set(resolved)].filter((entry) => entry !== undefined);
}

/** A list of relatives as the relationship holds it. */
export function valueFrom(relationship: RelationshipSchema, relatives: readonly object[]): unknown {
  return relationship.kind === 'to-many' ? relatives : (relatives[0] ?? null);
}

/** A client's checked fields as the model's values. Throws every problem found so far. */
export async function resolveFields(
  exchange: Exchange,
  { values, linkage }: CheckedFields,
  problems: Problems,
  self?: ResourceInput,
): Promise<Values> {
  problems.throwIfAny();

  for (const [relationship, members] of linkage) {
    const entries = await resolveMembers(exchange, relationship, members, problems, { self });

    values[relationship.property] = valueFrom(
      relationship,
      entries.map(({ instance }) => instance),
    );
  }

  problems.throwIfAny();

  return values;
}

/** What a resource shows this caller. An unreadable field equals nothing, or it could be guessed at. */
export function currentStateOf(exchange: Exchange, entry: Entry): CurrentState {
  const { access, unit } = exchange;

  return {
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
