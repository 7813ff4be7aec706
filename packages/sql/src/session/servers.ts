import type { SessionOptions } from '@resourcery/store';

import type { Executor } from './executor';
import { ReadExecutor } from './read-executor';
import type { Server } from './server';
import { Transaction } from './transaction';

/** The session in which start-up reads the database's definitions. */
export const START_UP: SessionOptions = { writes: false, primary: true, timeout: 120_000 };

/** The primary and its replicas. */
export class Servers {
  private reads = 0;

  constructor(
    readonly primary: Server,
    readonly replicas: readonly Server[],
  ) {}

  executor({ writes, primary, timeout }: SessionOptions): Executor {
    if (writes) return new Transaction(this.primary, timeout);

    return new ReadExecutor(this.primary, primary ? this.primary : this.nextReader(), timeout);
  }

  async close(): Promise<void> {
    await Promise.all([this.primary, ...this.replicas].map((server) => server.close()));
  }

  private nextReader(): Server {
    const ready = this.replicas.filter((replica) => !replica.isDown);

    return ready.length === 0 ? this.primary : (ready[this.reads++ % ready.length] as Server);
  }
}
