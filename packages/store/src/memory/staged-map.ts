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
