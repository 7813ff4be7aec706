const LONGEST_TIMER = 2 ** 31 - 1;

/** A timer for any number of milliseconds. `setTimeout` fires at once if given too many. */
export function after(timeout: number, run: () => void): ReturnType<typeof setTimeout> {
  return setTimeout(run, Math.min(Math.ceil(timeout), LONGEST_TIMER));
}

/** Settles as `work` does, or fails with what `expire` gives once the time is up. */
export function within<Value>(
  work: Promise<Value>,
  timeout: number,
  expire: () => Error,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timer = after(timeout, () => reject(expire()));

    work.then(
      (value) => {
        clearTimeout(timer);
        resolve(value);
      },
      (error: Error) => {
        clearTimeout(timer);
        reject(error);
      },
    );
  });
}

/** For a failure that leaves nothing more to do. */
export function ignore(): void {}
