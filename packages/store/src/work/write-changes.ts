import type { JsonValue, RelationshipSchema, ResourceIdentifier } from '@resourcery/core';
import { idTextOf, idValueOf } from '@resourcery/core/internal';

import { memberError } from '../contract/failures';
import { RelationshipSync, requiredRelationshipError } from './relationship-sync';
import type { ChangeSet, JoinChange } from './change-set';
import { changedValues } from './changed-values';
import type { Entry } from './entry';
import { awaitAll } from './await-all';
import type { FilterlessSession, UnitOfWork } from './unit-of-work';

type Changes = Record<string, JsonValue | ResourceIdentifier>;

const MAX_PIPELINED_WRITES = 250;

function hasOtherChanges({ row, existingInstance, isDeleted }: Entry): boolean {
  return (
    !isDeleted &&
    existingInstance !== undefined &&
    row?.hasOtherChanges?.(existingInstance) === true
  );
}

/** Chosen and generated auto-increment ids could collide, so a mix is inserted one at a time. */
function mixesChosenAndGeneratedIds(newEntries: readonly Entry[]): boolean {
  return (
    newEntries.some(({ id, schema }) => id !== '' && schema.id.generate === 'increment') &&
    newEntries.some(({ id }) => id === '')
  );
}

/** Writes a change set and the changed attributes, in an order that satisfies the constraints. */
export class ChangeWriter {
  private readonly sync: RelationshipSync;
  private readonly inserting = new Set<Entry>();

  constructor(
    private readonly unit: UnitOfWork,
    private readonly session: FilterlessSession,
    private readonly changes: ChangeSet,
  ) {
    this.sync = new RelationshipSync(unit);
  }

  async write(): Promise<void> {
    const entries = new Set([
      ...this.unit.entries.instantiated,
      ...this.changes.foreignKeys.keys(),
    ]);
    const stored = [...entries].filter((entry) => entry.row);

    for (const entry of stored) this.checkRequiredForeignKeys(entry);
    for (const entry of stored) await this.clearOneToOneForeignKeys(entry);

    const newEntries = [...entries].filter((entry) => !entry.row);

    if (
      newEntries.every((entry) => this.hasStoredTargets(entry)) &&
      !mixesChosenAndGeneratedIds(newEntries)
    ) {
      await this.writeEach(newEntries, (entry) => this.insert(entry));
    } else {
      for (const entry of newEntries) if (!entry.row) await this.insert(entry);
    }

    await this.writeEach(stored, (entry) =>
      this.update(entry, changedValues(entry), hasOtherChanges(entry)),
    );

    // The remaining foreign keys belong to new rows that reference each other.
    for (const entry of this.inserting) await this.update(entry, {});

    await this.writeEach(this.changes.joins, (change) => this.changeJoin(change));
    await this.sync.finish();
  }

  /** Runs independent writes in order, pipelined if the store supports that. */
  private async writeEach<Item>(
    items: readonly Item[],
    write: (item: Item) => Promise<void>,
  ): Promise<void> {
    if (!this.session.pipelines || items.length < 2) {
      for (const item of items) await write(item);

      return;
    }

    for (let start = 0; start < items.length; start += MAX_PIPELINED_WRITES) {
      await awaitAll(
        items.slice(start, start + MAX_PIPELINED_WRITES).map(async (item) => write(item)),
      );
    }
  }

  /** Whether everything that a new row points at is stored already. */
  private hasStoredTargets(entry: Entry): boolean {
    return [...this.stagedForeignKeys(entry).values()].every((target) => !target || target.row);
  }

  private async changeJoin({
    action,
    entry,
    relationship,
    target,
    members,
  }: JoinChange): Promise<void> {
    const ids = members.map(({ id }) => id);

    await this.session[action](relationship, entry.id, target, ids);

    for (const member of members) {
      if (action === 'link') this.sync.linked(entry, relationship, member);
      else this.sync.unlinked(entry, relationship, member.identifier);
    }
  }

  private stagedForeignKeys(entry: Entry): Map<RelationshipSchema, Entry | null> {
    return this.changes.foreignKeys.get(entry) ?? new Map<RelationshipSchema, Entry | null>();
  }

  private checkRequiredForeignKeys(entry: Entry): void {
    for (const [foreignKey, target] of this.stagedForeignKeys(entry)) {
      if (!target && foreignKey.required) throw requiredRelationshipError(foreignKey);
    }
  }

  /** A one-to-one's foreign key is unique, so its old row must give the value up first. */
  private async clearOneToOneForeignKeys(entry: Entry): Promise<void> {
    const values: Changes = {};

    for (const foreignKey of this.stagedForeignKeys(entry).keys()) {
      const old = entry.foreignKeyOf(foreignKey);
      const isOneToOne =
        old && foreignKey.inverseOn(this.unit.registry.get(old.type))?.kind === 'to-one';

      if (isOneToOne && !foreignKey.required && this.changes.foreignKeys.size > 1) {
        values[foreignKey.property] = null;
        this.sync.unlinked(entry, foreignKey, old);
      }
    }

    if (Object.keys(values).length > 0) await entry.update(this.session, values);
  }

  /** Moves the staged foreign keys whose targets are stored into the values to write. */
  private moveForeignKeysInto(entry: Entry, values: Changes): void {
    const foreignKeys = this.stagedForeignKeys(entry);

    for (const [foreignKey, target] of foreignKeys) {
      // A new row can point at itself in one statement, provided that its id is known.
      if (target && !target.row && !(target === entry && entry.id !== '')) continue;

      const old = entry.foreignKeyOf(foreignKey);

      foreignKeys.delete(foreignKey);
      if (target ? target.is(old) : !old) continue;

      values[foreignKey.property] = target?.identifier ?? null;

      if (old) this.sync.unlinked(entry, foreignKey, old);
      if (target) this.sync.linked(entry, foreignKey, target);
    }
  }

  private async insert(entry: Entry): Promise<void> {
    const { schema, instance } = entry;

    this.inserting.add(entry);

    for (const target of this.stagedForeignKeys(entry).values()) {
      if (target && !target.row && !this.inserting.has(target)) await this.insert(target);
    }

    const values: Changes = changedValues(entry);
    this.moveForeignKeysInto(entry, values);

    for (const foreignKey of schema.relationships) {
      if (
        foreignKey.required &&
        this.unit.layout.holdsKey(foreignKey) &&
        !values[foreignKey.property]
      ) {
        throw memberError('required', foreignKey);
      }
    }

    const row = await this.session.insert(entry.id || undefined, { schema, values, instance });

    if (idTextOf(schema.id, instance) !== row.id) {
      schema.id.access.setStored(instance, idValueOf(schema.id, row.id));
    }

    entry.id = row.id;
    entry.isNew = true;
    entry.isLocked = true;
    entry.refresh(row, values);
    this.unit.entries.add(entry);
  }

  private async update(entry: Entry, values: Changes, evenIfEmpty = false): Promise<void> {
    this.moveForeignKeysInto(entry, values);

    if (evenIfEmpty || Object.keys(values).length > 0) await entry.update(this.session, values);
  }
}
