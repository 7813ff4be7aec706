import { fork } from 'node:child_process';
import { once } from 'node:events';

const MAX_CALL_TIME = 120_000;

/**
 * A module in a process of its own, so that no contender shares a heap or compiled code with
 * another. It takes one call at a time.
 */
export class Worker {
  #name;
  #child;
  #exited;

  constructor(name, moduleUrl) {
    this.#name = name;

    this.#child = fork(new URL('worker-main.mjs', import.meta.url), [String(moduleUrl)], {
      execArgv: ['--expose-gc'],
      env: { ...process.env, NODE_ENV: 'production' },
    });

    this.#exited = once(this.#child, 'exit');
  }

  /** Calls a function that the module exports. Arguments and the result travel as JSON. */
  async call(name, ...args) {
    const signal = AbortSignal.timeout(MAX_CALL_TIME);

    const answer = once(this.#child, 'message', { signal }).catch((error) => [
      { failure: signal.aborted ? `No answer in ${MAX_CALL_TIME / 1000} s.` : error.message },
    ]);

    const death = this.#exited.then(([code, cause]) => [
      { failure: `Its process ended (${cause ?? code}).` },
    ]);

    this.#child.send({ name, args });

    const [{ value, failure }] = await Promise.race([answer, death]);
    if (failure) throw new Error(`${this.#name} failed in ${name}(): ${failure}`);

    return value;
  }

  async stop() {
    this.#child.kill();
    await this.#exited;
  }
}
