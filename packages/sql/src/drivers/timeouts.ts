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

/** Discards an error that cannot be acted on. */
export function ignore(): void {}
