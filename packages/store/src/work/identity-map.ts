import type { Registry, ResourceIdentifier, Schema } from '@resourcery/core';

import type { Row } from '../contract/store';
import { Entry } from './entry';

/** Ensures that a row has one entry, and one instance, within a unit of work. */
export class IdentityMap {
  /** The entries that have an instance, which the application may have changed. */
  readonly instantiated = new Set<Entry>();

  private readonly byRoot = new Map<Schema, Map<string, Entry>>();
  private byInstance: Map<object, Entry> | undefined;

  constructor(readonly registry: Registry) {}

  track(entry: Entry, instance: object): void {
    entry.existingInstance = instance;
    this.instantiated.add(entry);
    (this.byInstance ??= new Map()).set(instance, entry);
  }

  ofInstance(instance: object): Entry | undefined {
    return this.byInstance?.get(instance);
  }

  /** The entry with this id in the schema's hierarchy, whatever its concrete type. */
  peek(schema: Schema, id: string): Entry | undefined {
    return this.byRoot.get(schema.root)?.get(id);
  }

  ofIdentifier({ type, id }: ResourceIdentifier): Entry | undefined {
    return this.peek(this.registry.get(type), id);
  }

  /** The entries of a hierarchy whose rows this unit of work has inserted. */
  inserted({ root }: Schema): Entry[] {
    return [...(this.byRoot.get(root)?.values() ?? [])].filter(({ isNew }) => isNew);
  }

  add(entry: Entry): void {
    const { root } = entry.schema;
    let entries = this.byRoot.get(root);

    if (!entries) this.byRoot.set(root, (entries = new Map<string, Entry>()));

    entries.set(entry.id, entry);
  }

  /** Finds or creates a row's entry. A row read under a lock is current, so it refreshes it. */
  entryForRow(schema: Schema, row: Row, isLocked = false): Entry {
    let entry = this.peek(schema, row.id);

    if (!entry) {
      entry = new Entry(
        this,
        row.type === schema.type ? schema : this.registry.get(row.type),
        row.id,
        row,
      );
      this.add(entry);
    } else if (isLocked && entry.row) {
      entry.refresh(row, entry.row.values);
    }

    entry.isLocked ||= isLocked;

    return entry;
  }

  delete(entry: Entry): void {
    this.byRoot.get(entry.schema.root)?.delete(entry.id);
    this.instantiated.delete(entry);
  }

  /**
   * Drops the instances but keeps the rows, so that each flush of a long batch has few to compare.
   */
  releaseInstances(): void {
    for (const entry of this.instantiated) {
      entry.existingInstance = undefined;
      entry.loaded = undefined;
    }

    this.instantiated.clear();
  }

  /** Runs a read on new instances, so that what it loads does not end up in the current ones. */
  async withIsolatedInstances<Result>(read: () => Promise<Result>): Promise<Result> {
    const current = Array.from(this.instantiated, (entry) => ({
      entry,
      instance: entry.existingInstance,
      loaded: entry.loaded,
    }));

    this.releaseInstances();

    try {
      return await read();
    } finally {
      this.releaseInstances();

      for (const { entry, instance, loaded } of current) {
        this.track(entry, instance as object);
        entry.loaded = loaded;
      }
    }
  }
}
