import type { JsonValue, RelationshipSchema, ResourceIdentifier } from '@resourcery/core';
import { idTextOf, idValueOf } from '@resourcery/core/internal';

import type { Session } from '../contract/store';
import { memberError } from '../relational/failures';
import { BothSides, emptied } from './both-sides';
import type { ChangeSet, JoinChange } from './change-set';
import { changedValues } from './changed-values';
import type { Entry } from './entry';
import { together } from './together';
import type { UnitOfWork } from './unit-of-work';

type Changes = Record<string, JsonValue | ResourceIdentifier>;

const MOST_TOGETHER = 250;

function hasOtherChanges({ row, built, isDeleted }: Entry): boolean {
  return !isDeleted && built !== undefined && row?.hasOtherChanges?.(built) === true;
}

/** Whether a row that the store numbers may have to follow one whose number was chosen. */
function mixesIds(fresh: readonly Entry[]): boolean {
  return (
    fresh.some(({ id, schema }) => id !== '' && schema.id.generate === 'increment') &&
    fresh.some(({ id }) => id === '')
  );
}

/** Sends a change set and the instances' changed attributes to the store, in an order it can take. */
class ChangeWriter {
  private readonly sides: BothSides;
  private readonly inserting = new Set<Entry>();

  constructor(
    private readonly unit: UnitOfWork,
    private readonly session: Session,
    private readonly changes: ChangeSet,
  ) {
    this.sides = new BothSides(unit);
  }

  async write(): Promise<void> {
    const entries = new Set([...this.unit.entries.live, ...this.changes.keys.keys()]);
    const stored = [...entries].filter((entry) => entry.row);

    for (const entry of stored) this.refuseEmptyKeys(entry);
    for (const entry of stored) await this.freeOneToOnes(entry);

    const fresh = [...entries].filter((entry) => !entry.row);

    if (fresh.every((entry) => this.isReady(entry)) && !mixesIds(fresh)) {
      await this.each(fresh, (entry) => this.insert(entry));
    } else {
      for (const entry of fresh) if (!entry.row) await this.insert(entry);
    }

    await this.each(stored, (entry) =>
      this.update(entry, changedValues(entry), hasOtherChanges(entry)),
    );

    // What is left are the keys of new rows that point at each other.
    for (const entry of this.inserting) await this.update(entry, {});

    await this.each(this.changes.joins, (change) => this.changeJoin(change));
    await this.sides.settle();
  }

  /** Makes independent writes in order, and without a round trip for each where the store can. */
  private async each<Item>(
    items: readonly Item[],
    write: (item: Item) => Promise<void>,
  ): Promise<void> {
    if (!this.session.pipelines || items.length < 2) {
      for (const item of items) await write(item);

      return;
    }

    for (let start = 0; start < items.length; start += MOST_TOGETHER) {
      await together(items.slice(start, start + MOST_TOGETHER).map(async (item) => write(item)));
    }
  }

  /** Whether everything that a new row points at is stored already. */
  private isReady(entry: Entry): boolean {
    return [...this.keysOf(entry).values()].every((target) => !target || target.row);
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
      if (action === 'link') this.sides.linked(entry, relationship, member);
      else this.sides.unlinked(entry, relationship, member.identifier);
    }
  }

  private keysOf(entry: Entry): Map<RelationshipSchema, Entry | null> {
    return this.changes.keys.get(entry) ?? new Map<RelationshipSchema, Entry | null>();
  }

  private refuseEmptyKeys(entry: Entry): void {
    for (const [key, target] of this.keysOf(entry)) {
      if (!target && key.required) throw emptied(key);
    }
  }

  /** A one-to-one key is unique, so its old holder lets go before a new one takes it. */
  private async freeOneToOnes(entry: Entry): Promise<void> {
    const values: Changes = {};

    for (const key of this.keysOf(entry).keys()) {
      const old = entry.keyOf(key);
      const isOneToOne = old && key.inverseOn(this.unit.registry.get(old.type))?.kind === 'to-one';

      if (isOneToOne && !key.required && this.changes.keys.size > 1) {
        values[key.property] = null;
        this.sides.unlinked(entry, key, old);
      }
    }

    await this.send(entry, values);
  }

  /** Moves the staged keys whose targets are stored into the values to write. */
  private takeKeys(entry: Entry, values: Changes): void {
    const keys = this.keysOf(entry);

    for (const [key, target] of keys) {
      // A new row can point at itself in one statement, provided that its id is known.
      if (target && !target.row && !(target === entry && entry.id !== '')) continue;

      const old = entry.keyOf(key);

      keys.delete(key);
      if (target ? target.is(old) : !old) continue;

      values[key.property] = target?.identifier ?? null;

      if (old) this.sides.unlinked(entry, key, old);
      if (target) this.sides.linked(entry, key, target);
    }
  }

  private async insert(entry: Entry): Promise<void> {
    const { schema, instance } = entry;

    this.inserting.add(entry);

    for (const target of this.keysOf(entry).values()) {
      if (target && !target.row && !this.inserting.has(target)) await this.insert(target);
    }

    const values: Changes = changedValues(entry);
    this.takeKeys(entry, values);

    for (const key of schema.relationships) {
      if (key.required && this.unit.layout.holdsKey(key) && !values[key.property]) {
        throw memberError('required', key);
      }
    }

    const row = await this.session.insert(entry.id || undefined, { schema, values, instance });

    if (idTextOf(schema.id, instance) !== row.id) {
      schema.id.access.setStored(instance, idValueOf(schema.id, row.id));
    }

    entry.id = row.id;
    entry.isNew = true;
    entry.isLocked = true;
    entry.absorb(row, values);
    this.unit.entries.add(entry);
  }

  private async update(entry: Entry, values: Changes, evenIfEmpty = false): Promise<void> {
    this.takeKeys(entry, values);

    await this.send(entry, values, evenIfEmpty);
  }

  private async send(entry: Entry, values: Changes, evenIfEmpty = false): Promise<void> {
    if (Object.keys(values).length === 0 && !evenIfEmpty) return;

    const row = await this.session.update(entry.id, {
      schema: entry.schema,
      values,
      instance: entry.built,
    });

    entry.absorb(row, { ...entry.row?.values, ...values });
  }
}

/** Writes a change set, and every attribute that has changed. */
export async function writeChanges(unit: UnitOfWork, changes: ChangeSet): Promise<void> {
  await new ChangeWriter(unit, await unit.session, changes).write();
}
