import type { RelationshipSchema, Schema } from '@resourcery/core';

import { StoreError } from '../contract/store-error';
import { ALL, and, node, oneOf, relatedTo, some } from '../query/filter';
import { totalOrder } from '../query/query';
import { branchesOf } from '../query/vocabulary';
import { BothSides } from './both-sides';
import type { Entry } from './entry';
import { relativesOf } from './relatives';
import type { UnitOfWork } from './unit-of-work';

type Policy = NonNullable<RelationshipSchema['onDelete']>;

/** Cascades come first: a row that is deleted anyway stands in nobody's way. */
const ORDER: readonly Policy[] = ['cascade', 'restrict', 'nullify'];

/** Applies `onDelete` here rather than in the database, so that it means the same in every store. */
class Deletion {
  readonly sides: BothSides;

  constructor(private readonly unit: UnitOfWork) {
    this.sides = new BothSides(unit);
  }

  async remove(entry: Entry): Promise<void> {
    if (entry.isDeleted) return;

    entry.isDeleted = true;

    await this.seal(entry);

    for (const policy of ORDER) {
      for (const key of this.unit.layout.keysPointingAt(entry.schema)) {
        await this.releaseKey(entry, key, policy);
      }
    }

    const orphans: Entry[] = [];

    for (const relationship of entry.schema.relationships) {
      if (!relationship.computed) orphans.push(...(await this.releaseOwn(entry, relationship)));
    }

    await this.noteOwners(entry);
    await (await this.unit.session).delete(entry.schema, entry.id, entry.built);
    this.unit.entries.delete(entry);

    for (const orphan of orphans) await this.remove(orphan);
  }

  /** Without this, a link made after `onDelete` has been applied would make the delete fail. */
  private async seal({ schema, id }: Entry): Promise<void> {
    const { layout } = this.unit;
    const isJoined = layout.joins.some(({ owner, member }) =>
      [owner, member].includes(schema.root),
    );

    if (isJoined || layout.keysPointingAt(schema).length > 0) {
      await (await this.unit.session).seal?.(schema, id);
    }
  }

  /** Deals with the rows whose key points at the one being deleted, and whose class has this policy. */
  private async releaseKey(entry: Entry, key: RelationshipSchema, policy: Policy): Promise<void> {
    const { schema } = key;
    const classes = schema.family.filter((holder) => policyIn(holder, key, entry) === policy);
    if (classes.length === 0) return;

    const filter = and([
      some(key, entry.schema, oneOf(entry.schema.id, [entry.id])),
      classes.length === schema.family.length
        ? ALL
        : node({ kind: 'type', types: classes.map(({ type }) => type) }),
    ]);
    const query = { schema, filter, sort: totalOrder(schema), lock: true };

    // One holder is enough to refuse, unless it turns out to be on its way out too.
    const [first] =
      policy === 'restrict' ? await this.unit.find({ ...query, limit: 1, lock: false }) : [];

    if (policy === 'restrict' && !first) return;
    if (first && !first.isDeleted) throw stillHeld(entry, key);

    for (const holder of await this.unit.bounded((limit) => this.unit.find({ ...query, limit }))) {
      if (holder.isDeleted) {
        // A cycle: this holder is waiting for the entry to go first.
        if (!holder.own(key).required) await this.nullify(holder, key, entry);
      } else if (policy === 'cascade') {
        await this.remove(holder);
      } else if (policy === 'nullify') {
        await this.nullify(holder, key, entry);
      } else {
        throw stillHeld(entry, key);
      }
    }
  }

  /** Finds who needs the entry as a member, where no relationship of its own leads back to them. */
  private async noteOwners(entry: Entry): Promise<void> {
    for (const { relationship, inverse } of this.unit.layout.joins) {
      if (inverse || !relationship.required || !relationship.targets.includes(entry.schema)) {
        continue;
      }

      const { schema } = relationship;
      const filter = some(relationship, entry.schema, oneOf(entry.schema.id, [entry.id]));
      const query = { schema, filter, sort: totalOrder(schema) };

      for (const owner of await this.unit.bounded((limit) => this.unit.find({ ...query, limit }))) {
        this.sides.unlinked(owner, owner.own(relationship), entry.identifier);
      }
    }
  }

  private async nullify(holder: Entry, key: RelationshipSchema, entry: Entry): Promise<void> {
    const values = { [key.property]: null };
    const session = await this.unit.session;
    const row = await session.update(holder.id, {
      schema: holder.schema,
      values,
      instance: holder.built,
    });

    holder.absorb(row, holder.row?.values ?? {});
    this.sides.unlinked(holder, holder.own(key), entry.identifier);
  }

  /** Lets go of what the entry itself points at, and gives the members that are to go with it. */
  private async releaseOwn(entry: Entry, relationship: RelationshipSchema): Promise<Entry[]> {
    const { layout } = this.unit;
    const key = layout.holdsKey(relationship) ? entry.keyOf(relationship) : null;

    if (key) this.sides.unlinked(entry, relationship, key);

    const joined = branchesOf(relationship).filter(
      (target) => layout.storageOf(relationship, target).kind === 'join',
    );

    for (const target of relationship.onDelete === 'restrict' ? joined : []) {
      if ((await this.unit.count(target, relatedTo(relationship, [entry.id]))) > 0) {
        throw new StoreError(
          'reference',
          `This resource cannot be deleted while "${relationship.name}" has members.`,
        );
      }
    }

    const cascades = relationship.onDelete === 'cascade';
    if (!joined.some((target) => cascades || relationship.inverseOn(target)?.required)) return [];

    const members = await relativesOf(this.unit, entry, relationship);

    for (const member of members) this.sides.unlinked(entry, relationship, member.identifier);

    return cascades ? members : [];
  }
}

function policyOf(key: RelationshipSchema, target: Entry): Policy {
  return (
    key.onDelete ??
    key.inverseOn(target.schema)?.onDelete ??
    (key.required ? 'restrict' : 'nullify')
  );
}

/** A subclass may redeclare the key. Where it names no `onDelete`, its parent's holds if it can. */
function policyIn(holder: Schema, key: RelationshipSchema, target: Entry): Policy {
  const inherited = policyOf(key, target);
  const own = holder.member(key.property);
  if (own?.kind !== 'to-one') return inherited;

  return own.onDelete ?? (own.required && inherited === 'nullify' ? 'restrict' : inherited);
}

function stillHeld(entry: Entry, key: RelationshipSchema): StoreError {
  return new StoreError(
    'reference',
    `A resource of the type ${entry.schema.type} cannot be deleted while ${key.schema.type} point at it with "${key.name}".`,
  );
}

/** Deletes an entry's row, with all that follows from it. */
export async function removeEntry(unit: UnitOfWork, entry: Entry): Promise<void> {
  const deletion = new Deletion(unit);

  await deletion.remove(entry);
  await deletion.sides.settle();
}
