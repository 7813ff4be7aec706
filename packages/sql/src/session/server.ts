import { StoreError } from '@resourcery/store';

import type { Dialect } from '../dialects/dialect';
import type { Link, Pool } from './pool';

/** How long a replica that failed is left alone. */
const REST = 5000;

/** One database, and the count of its connections that are on loan. */
export class Server {
  private loans = 0;
  private restsUntil = 0;
  private closing: Promise<void> | undefined;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly pool: Pool,
    /** MySQL and MariaDB are told apart only once a server has answered. */
    public dialect: Dialect,
  ) {}

  get begin(): readonly string[] {
    return this.pool.begin ?? this.dialect.begin;
  }

  get pipelines(): boolean {
    return this.pool.pipelines ?? false;
  }

  get isResting(): boolean {
    return performance.now() < this.restsUntil;
  }

  rest(): void {
    this.restsUntil = performance.now() + REST;
  }

  async acquire(writes: boolean, timeout: number): Promise<Link> {
    if (this.closing) throw new StoreError('unavailable', 'The store has been closed.');

    this.loans++;

    try {
      return await this.pool.acquire(writes, timeout);
    } catch (error) {
      this.settle();
      throw error;
    }
  }

  release(link: Link, isClean: boolean): void {
    link.release(isClean);
    this.settle();
  }

  /** Waits for the statements and transactions that are under way, then closes the pool. */
  close(): Promise<void> {
    return (this.closing ??= new Promise<void>((resolve) => {
      if (this.loans === 0) resolve();
      else this.onIdle = resolve;
    }).then(() => this.pool.close()));
  }

  private settle(): void {
    if (--this.loans === 0) this.onIdle?.();
  }
}
