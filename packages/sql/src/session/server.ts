import { StoreError } from '@resourcery/store';

import type { Dialect, DriverError } from '../dialects/dialect';
import type { Pool, PooledConnection } from '../drivers/pool';

/** How long a replica that failed is left alone. */
const RETRY_DELAY = 5000;

/** One database, and the count of its connections that are in use. */
export class Server {
  private borrowed = 0;
  private downUntil = 0;
  private closing: Promise<void> | undefined;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly pool: Pool,
    /** MySQL and MariaDB are told apart only once a server has answered. */
    public dialect: Dialect,
  ) {}

  get begin(): readonly string[] {
    return this.pool.begin ?? this.dialect.transactions.begin;
  }

  get pipelines(): boolean {
    return this.pool.pipelines ?? false;
  }

  get isDown(): boolean {
    return performance.now() < this.downUntil;
  }

  markDown(): void {
    this.downUntil = performance.now() + RETRY_DELAY;
  }

  /** The driver's own error, if this is or wraps one. */
  driverErrorIn(error: unknown): DriverError | undefined {
    if (error instanceof StoreError || typeof error !== 'object' || error === null) {
      return undefined;
    }

    return this.pool.driverErrorIn ? this.pool.driverErrorIn(error) : (error as DriverError);
  }

  async acquire(writes: boolean, timeout: number): Promise<PooledConnection> {
    if (this.closing) throw new StoreError('unavailable', 'The store has been closed.');

    this.borrowed++;

    try {
      return await this.pool.acquire(writes, timeout);
    } catch (error) {
      this.countRelease();
      throw error;
    }
  }

  release(connection: PooledConnection, isClean: boolean): void {
    connection.release(isClean);
    this.countRelease();
  }

  /** Waits for the statements and transactions that are under way, then closes the pool. */
  close(): Promise<void> {
    return (this.closing ??= new Promise<void>((resolve) => {
      if (this.borrowed === 0) resolve();
      else this.onIdle = resolve;
    }).then(() => this.pool.close()));
  }

  private countRelease(): void {
    if (--this.borrowed === 0) this.onIdle?.();
  }
}
