const MAX_DELAY = 2 ** 31 - 1;

/** A timer for any number of milliseconds. `setTimeout` fires at once if given too many. */
export function startTimer(timeout: number, run: () => void): ReturnType<typeof setTimeout> {
  return setTimeout(run, Math.min(Math.ceil(timeout), MAX_DELAY));
}
