import { fork } from 'node:child_process';

/**
 * Starts the test server in a process of its own, on loopback. `database` holds the options of
 * `sqlStore`, without which the store is in memory, and `heap` caps the heap in MiB.
 */
export async function startServer({ heap = 256, ...settings } = {}) {
  const child = fork(new URL('main.mjs', import.meta.url), [JSON.stringify(settings)], {
    execArgv: [`--max-old-space-size=${heap}`, '--expose-gc'],
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });

  let log = '';

  child.stderr.on('data', (chunk) => (log = (log + chunk).slice(-4000)));

  const ended = new Promise((resolve) => child.once('close', resolve));

  function next(member) {
    return new Promise((resolve, reject) => {
      child.on('message', function onMessage(message) {
        if (!(member in message)) return;

        child.off('message', onMessage);
        resolve(message[member]);
      });

      ended.then(() => reject(new Error(`The server has ended.\n${log}`)));
    });
  }

  function ask(question) {
    child.send(question, () => {});

    return next('answer');
  }

  async function kill() {
    child.kill('SIGKILL');
    await ended;
  }

  const port = await next('port');

  return {
    port,
    url: `http://127.0.0.1:${port}`,
    /** The memory in use after a full collection, the count of each status, and the first errors. */
    measure: () => ask('measure'),
    /** Resolves once a batch has come to an entry with the amount -1. */
    held: () => next('isHeld'),
    /** Closes the server and the router, and leaves the process running. */
    close: () => ask('close'),
    kill,
  };
}
