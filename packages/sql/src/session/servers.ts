import type { SessionOptions } from '@resourcery/store';

import type { Channel } from './channel';
import { Reads } from './reads';
import type { Server } from './server';
import { Transaction } from './transaction';

/** The primary and its replicas. */
export class Servers {
  private turn = 0;

  constructor(
    readonly primary: Server,
    readonly replicas: readonly Server[],
  ) {}

  channel({ writes, primary, timeout }: SessionOptions): Channel {
    if (writes) return new Transaction(this.primary, timeout);

    return new Reads(this.primary, primary ? this.primary : this.nextReader(), timeout);
  }

  async close(): Promise<void> {
    await Promise.all([this.primary, ...this.replicas].map((server) => server.close()));
  }

  private nextReader(): Server {
    const ready = this.replicas.filter((replica) => !replica.isResting);

    return ready.length === 0 ? this.primary : (ready[this.turn++ % ready.length] as Server);
  }
}
