/** Whether an id is probably a small integer. Being wrong only costs time. */
function looksSmall(id: string): boolean {
  return id.length < 8 && id.charCodeAt(0) <= 0x39;
}

/** A map by id. Most ids are small integers, which an object indexes far faster than a `Map` hashes. */
export class IdMap<Value> {
  private readonly small = Object.create(null) as Record<string, Value | undefined>;
  private readonly others = new Map<string, Value>();

  get(id: string): Value | undefined {
    return looksSmall(id) ? this.small[id] : this.others.get(id);
  }

  set(id: string, value: Value): void {
    if (looksSmall(id)) this.small[id] = value;
    else this.others.set(id, value);
  }
}
