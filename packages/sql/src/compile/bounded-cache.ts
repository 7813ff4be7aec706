/** A map that forgets its oldest entry when it is full, since clients choose what goes in. */
export class BoundedCache<Key, Value> {
  private readonly entries = new Map<Key, Value>();

  constructor(private readonly capacity: number) {}

  get(key: Key): Value | undefined {
    return this.entries.get(key);
  }

  set(key: Key, value: Value): Value {
    if (this.entries.size >= this.capacity) {
      this.entries.delete(this.entries.keys().next().value as Key);
    }

    this.entries.set(key, value);

    return value;
  }
}
