import { storeError } from '@resourcery/store/internal';

/** The time that a session has left. It runs only while some statement is under way. */
export class TimeBudget {
  private running = 0;
  private since = 0;

  constructor(private remaining: number) {}

  start(): void {
    if (this.running++ === 0) this.since = performance.now();
  }

  stop(): void {
    if (--this.running === 0) this.remaining -= performance.now() - this.since;
  }

  left(): number {
    const left = this.remaining - (performance.now() - this.since);
    if (left <= 0) throw storeError('timeout');

    return left;
  }
}
