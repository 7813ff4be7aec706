import { startTimer } from '@resourcery/store/internal';

/** Settles as `work` does, or fails with what `expire` gives once the time is up. */
export function within<Value>(
  work: Promise<Value>,
  timeout: number,
  expire: () => Error,
): Promise<Value> {
  return new Promise((resolve, reject) => {
    const timer = startTimer(timeout, () => reject(expire()));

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
