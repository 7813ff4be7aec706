import type { RelationshipSchema, Schema } from '@resourcery/core';
import { requireIdText } from '@resourcery/core/internal';
import type { Filter, Position, Query } from '@resourcery/store';
import {
  ALL,
  Entry,
  findRelatives,
  forbiddenByDatabase,
  loadPath,
  type Relatives,
  type RelativesQuery,
  type UnitOfWork,
} from '@resourcery/store/internal';

import type { HookRunner } from '../hooks/hook-runner';
import type { Application } from '../model/application';
import type { Access } from '../policy/access';

/**
 * Reads the store for one caller. Every method applies that caller's read scope, and code that answers a
 * client has no other way to the store.
 */
export class ScopedReader {
  readonly #unit: UnitOfWork;

  constructor(
    readonly application: Application,
    readonly access: Access,
    readonly hooks: HookRunner,
    unit: UnitOfWork,
  ) {
    this.#unit = unit;
  }

  async find(query: Query): Promise<Entry[]> {
    const filter = await this.access.readable(query.schema, query.filter);

    return this.#unit.find({ ...query, filter });
  }

  /** Like `find`, with each row's position in the order. */
  async findWithPositions(query: Query): Promise<{ entry: Entry; position: Position }[]> {
    const filter = await this.access.readable(query.schema, query.filter);
    const rows = await this.#unit.findRows({ ...query, filter, withPositions: true });

    return rows.map((row) => ({
      entry: this.#unit.entries.entryForRow(query.schema, row),
      position: row.position ?? [],
    }));
  }

  async count(schema: Schema, filter: Filter): Promise<number> {
    return this.#unit.count(schema, await this.access.readable(schema, filter));
  }

  /** Those of the ids' rows that pass a filter. The ids must be canonical. */
  async get(
    schema: Schema,
    ids: readonly string[],
    lock: boolean,
    filter: Filter = ALL,
  ): Promise<Entry[]> {
    const unit = this.#unit;
    const readable = await this.access.readable(schema, filter);
    const entries = await (readable === ALL
      ? unit.get(schema, ids, lock)
      : unit.fetch(schema, ids, readable, lock));

    if (!lock || entries.length === ids.length) return entries;

    const locked = new Set(entries.map(({ id }) => id));
    const missing = ids.filter((id) => !locked.has(id));

    return [...entries, ...(await this.#lockMissing(schema, missing, readable))];
  }

  /** The stored relatives of one target type, for many parents of one hierarchy. */
  async findRelatives(
    parents: readonly Entry[],
    relationship: RelationshipSchema,
    target: Schema,
    narrowing: RelativesQuery,
  ): Promise<Relatives> {
    const filter = await this.access.readable(target, narrowing.filter);

    return findRelatives(this.#unit, parents, relationship, target, { ...narrowing, filter });
  }

  /** Loads into instances the paths that a computed member `needs`. */
  async loadNeeds(entries: readonly Entry[], paths: readonly string[]): Promise<void> {
    const restrict = this.application.hasRules
      ? (schema: Schema): Promise<Filter> => this.access.readable(schema)
      : undefined;

    // Under a scope each path is loaded again, so one that a longer path covers is left out.
    for (const path of new Set(paths)) {
      if (!paths.some((other) => other.startsWith(`${path}.`))) {
        await loadPath(this.#unit, entries, path, restrict);
      }
    }
  }

  /** The entry for an instance that a controller gave, which need not be stored. */
  entryOf(instance: object): Entry {
    const { entries, registry } = this.#unit;
    const known = entries.ofInstance(instance);
    if (known) return known;

    const schema = registry.get(instance);
    const entry = new Entry(entries, schema, requireIdText(schema.id, instance), undefined);

    entry.existingInstance = instance;

    return entry;
  }

  /** Runs a read on new instances, so that what it loads stays out of those that are being written. */
  withIsolatedInstances<Result>(read: () => Promise<Result>): Promise<Result> {
    return this.#unit.entries.withIsolatedInstances(read);
  }

  /**
   * Row-level security leaves a row that may not be updated out of a locking read, so one that a
   * plain read finds is a 403 and not a 404.
   */
  async #lockMissing(schema: Schema, ids: readonly string[], filter: Filter): Promise<Entry[]> {
    const unit = this.#unit;
    const visible = (await unit.fetch(schema, ids, filter)).map(({ id }) => id);

    // They may only have been created, and even deleted again, between the reads.
    const locked = await unit.fetch(schema, visible, filter, true);

    if (
      locked.length < visible.length &&
      (await unit.fetch(schema, visible, filter)).length > locked.length
    ) {
      throw forbiddenByDatabase();
    }

    return locked;
  }
}
