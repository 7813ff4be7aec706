import { StoreError } from '../contract/store-error';
import { startTimer } from './timer';

/** Lets one writer run at a time, first come, first served. */
export class Mutex {
  private isHeld = false;
  private readonly waiting = new Set<() => void>();

  /** Waits for the lock, for at most `timeout` milliseconds. */
  async acquire(timeout: number): Promise<void> {
    if (!this.isHeld) {
      this.isHeld = true;

      return;
    }

    await new Promise<void>((resolve, reject) => {
      const timer = startTimer(timeout, () => {
        this.waiting.delete(wake);
        reject(new StoreError('timeout', 'Another write held the database for too long.'));
      });

      const wake = (): void => {
        clearTimeout(timer);
        resolve();
      };

      this.waiting.add(wake);
    });
  }

  release(): void {
    const [next] = this.waiting;

    this.isHeld = next !== undefined;

    if (next) {
      this.waiting.delete(next);
      next();
    }
  }
}
