import type { RelationshipSchema, Schema } from '@resourcery/core';

import { StoreError } from '../contract/store-error';
import { ALL, and, node, oneOf, relatedTo, some } from '../query/filter';
import { totalOrder, type Query } from '../query/query';
import { branchesOf } from '../query/query-context';
import { RelationshipSync } from './relationship-sync';
import type { Entry } from './entry';
import { relativesOf } from './relatives';
import type { UnitOfWork } from './unit-of-work';

type OnDelete = NonNullable<RelationshipSchema['onDelete']>;

/** Cascades come first, so that a row which is deleted anyway does not trigger 'restrict'. */
const ACTION_ORDER: readonly OnDelete[] = ['cascade', 'restrict', 'nullify'];

/** Applies `onDelete` here rather than in the database, so that it means the same in every store. */
export class Deletion {
  private readonly sync: RelationshipSync;

  constructor(private readonly unit: UnitOfWork) {
    this.sync = new RelationshipSync(unit);
  }

  /** Deletes an entry's row, and applies `onDelete`. */
  async run(entry: Entry): Promise<void> {
    await this.remove(entry);
    await this.sync.finish();
  }

  private async remove(entry: Entry): Promise<void> {
    if (entry.isDeleted) return;

    entry.isDeleted = true;

    await this.seal(entry);

    for (const action of ACTION_ORDER) {
      for (const foreignKey of this.unit.layout.keysPointingAt(entry.schema)) {
        await this.applyOnDelete(entry, foreignKey, action);
      }
    }

    const orphans: Entry[] = [];

    for (const relationship of entry.schema.relationships) {
      if (!relationship.computed) {
        orphans.push(...(await this.detachRelationship(entry, relationship)));
      }
    }

    await this.unlinkFromOwners(entry);
    await (await this.unit.session).delete(entry.schema, entry.id, entry.existingInstance);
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

  /** Applies one `onDelete` action to the referencing rows whose class has that action. */
  private async applyOnDelete(
    entry: Entry,
    foreignKey: RelationshipSchema,
    action: OnDelete,
  ): Promise<void> {
    const { schema } = foreignKey;
    const classes = schema.family.filter(
      (referrer) => onDeleteIn(referrer, foreignKey, entry) === action,
    );
    if (classes.length === 0) return;

    const filter = and([
      some(foreignKey, entry.schema, oneOf(entry.schema.id, [entry.id])),
      classes.length === schema.family.length
        ? ALL
        : node({ kind: 'type', types: classes.map(({ type }) => type) }),
    ]);
    const query = { schema, filter, sort: totalOrder(schema), lock: true };

    // One referencing row is enough to refuse, unless it is being deleted too.
    const [first] =
      action === 'restrict' ? await this.unit.find({ ...query, limit: 1, lock: false }) : [];

    if (action === 'restrict' && !first) return;
    if (first && !first.isDeleted) throw stillReferencedError(entry, foreignKey);

    for (const referrer of await this.findAll(query)) {
      if (referrer.isDeleted) {
        // A cycle: the referencing row is being deleted too, but only after this entry.
        if (!referrer.ownRelationship(foreignKey).required) {
          await this.nullify(referrer, foreignKey, entry);
        }
      } else if (action === 'cascade') {
        await this.remove(referrer);
      } else if (action === 'nullify') {
        await this.nullify(referrer, foreignKey, entry);
      } else {
        throw stillReferencedError(entry, foreignKey);
      }
    }
  }

  /** Unlinks the entry from required to-manys with no inverse, to notice an emptied one. */
  private async unlinkFromOwners(entry: Entry): Promise<void> {
    for (const { relationship, inverse } of this.unit.layout.joins) {
      if (inverse || !relationship.required || !relationship.targets.includes(entry.schema)) {
        continue;
      }

      const { schema } = relationship;
      const filter = some(relationship, entry.schema, oneOf(entry.schema.id, [entry.id]));
      const query = { schema, filter, sort: totalOrder(schema) };

      for (const owner of await this.findAll(query)) {
        this.sync.unlinked(owner, owner.ownRelationship(relationship), entry.identifier);
      }
    }
  }

  private findAll(query: Query): Promise<readonly Entry[]> {
    return this.unit.loadWithinLimit((limit) => this.unit.find({ ...query, limit }));
  }

  private async nullify(
    referrer: Entry,
    foreignKey: RelationshipSchema,
    entry: Entry,
  ): Promise<void> {
    await referrer.update(await this.unit.session, { [foreignKey.property]: null });
    this.sync.unlinked(referrer, referrer.ownRelationship(foreignKey), entry.identifier);
  }

  /** Unlinks the entry's own relatives, and returns those that a cascade must delete. */
  private async detachRelationship(
    entry: Entry,
    relationship: RelationshipSchema,
  ): Promise<Entry[]> {
    const { layout } = this.unit;
    const foreignKey = layout.holdsKey(relationship) ? entry.foreignKeyOf(relationship) : null;

    if (foreignKey) this.sync.unlinked(entry, relationship, foreignKey);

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

    for (const member of members) this.sync.unlinked(entry, relationship, member.identifier);

    return cascades ? members : [];
  }
}

/**
 * A subclass may redeclare the relationship. Without an `onDelete` of its own it inherits its
 * parent's, but a required foreign key is never set to null.
 */
function onDeleteIn(referrer: Schema, foreignKey: RelationshipSchema, target: Entry): OnDelete {
  const inherited =
    foreignKey.onDelete ??
    foreignKey.inverseOn(target.schema)?.onDelete ??
    (foreignKey.required ? 'restrict' : 'nullify');
  const redeclared = referrer.member(foreignKey.property);
  if (redeclared?.kind !== 'to-one') return inherited;

  return (
    redeclared.onDelete ?? (redeclared.required && inherited === 'nullify' ? 'restrict' : inherited)
  );
}

function stillReferencedError(entry: Entry, foreignKey: RelationshipSchema): StoreError {
  return new StoreError(
    'reference',
    `A resource of the type ${entry.schema.type} cannot be deleted while ${foreignKey.schema.type} point at it with "${foreignKey.name}".`,
  );
}
