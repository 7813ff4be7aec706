const NONE = Buffer.alloc(0);

/**
 * Gathers a body as it arrives. A list of its chunks would cost a hundred bytes of heap for each,
 * and a client may send them one byte at a time.
 */
export class BodyBytes {
  private space: Uint8Array = NONE;
  private size = 0;

  constructor(private readonly limit: number) {}

  get bytes(): Uint8Array {
    return this.size === this.space.length ? this.space : this.space.subarray(0, this.size);
  }

  /** Says whether the chunk fits within the limit. If not, the earlier chunks are discarded. */
  add(chunk: Uint8Array): boolean {
    const start = this.size;

    this.size += chunk.length;

    if (this.size > this.limit) {
      this.space = NONE;

      return false;
    }

    // Most bodies are one chunk, which needs no copy.
    if (start === 0) {
      this.space = chunk;

      return true;
    }

    if (this.size > this.space.length) {
      const larger = Buffer.allocUnsafe(Math.min(this.size * 2, this.limit));

      larger.set(this.space.subarray(0, start));
      this.space = larger;
    }

    this.space.set(chunk, start);

    return true;
  }
}
