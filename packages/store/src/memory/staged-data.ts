/** The committed tables and indexes, by name. */
export type CommittedData = Map<string, Map<string, unknown>>;

/** One table or index as a transaction sees it: the committed entries plus its own changes. */
export class StagedMap<Value> {
  private readonly changes = new Map<string, Value | undefined>();

  constructor(private readonly committed: Map<string, Value>) {}

  get(key: string): Value | undefined {
    return this.changes.has(key) ? this.changes.get(key) : this.committed.get(key);
  }

  set(key: string, value: Value): void {
    this.changes.set(key, value);
  }

  delete(key: string): void {
    this.changes.set(key, undefined);
  }

  values(): Value[] {
    const values: Value[] = [];

    for (const [key, value] of this.committed) if (!this.changes.has(key)) values.push(value);
    for (const value of this.changes.values()) if (value !== undefined) values.push(value);

    return values;
  }

  commit(): void {
    for (const [key, value] of this.changes) {
      if (value === undefined) this.committed.delete(key);
      else this.committed.set(key, value);
    }
  }
}

/** A session's view of all tables and indexes. Its changes are private until `commit`. */
export class StagedData {
  private readonly maps = new Map<string, StagedMap<unknown>>();

  constructor(private readonly data: CommittedData) {}

  map<Value>(name: string): StagedMap<Value> {
    let map = this.maps.get(name);

    if (!map) {
      const committed = this.data.get(name) ?? new Map<string, unknown>();

      this.data.set(name, committed);
      this.maps.set(name, (map = new StagedMap(committed)));
    }

    return map as StagedMap<Value>;
  }

  commit(): void {
    for (const map of this.maps.values()) map.commit();
  }
}
