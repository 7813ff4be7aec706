import { setTimeout as pause } from 'node:timers/promises';

import autocannon from 'autocannon';

export const JSON_API = 'application/vnd.api+json';

const MAX_LOAD_SECONDS = 60;

export function get(path) {
  return { method: 'GET', path, headers: { accept: JSON_API } };
}

export function post(path, document, mediaType = JSON_API) {
  const headers = { accept: mediaType, 'content-type': mediaType };

  return { method: 'POST', path, headers, body: JSON.stringify(document) };
}

/** Sends one request, which must succeed. */
export async function send(origin, { path, ...init }, fetcher = fetch) {
  const signal = AbortSignal.timeout(MAX_LOAD_SECONDS * 1000);
  const response = await fetcher(new Request(origin + path, { ...init, signal }));
  const body = await response.text();

  if (!response.ok) throw new Error(`${init.method} ${path} gave ${response.status}: ${body}`);

  return { status: response.status, headers: Object.fromEntries(response.headers), body };
}

/**
 * Sends the requests round and round, for some `seconds` or until `amount` are answered, and gives
 * the answers a second. Anything but a 2xx is a failure.
 */
export async function load({ name, origin }, requests, { connections, seconds, amount }) {
  let opened = 0;

  // Each connection starts elsewhere in the list. In step, they would all wait for the same rows.
  function setupClient(client) {
    const first = Math.floor((opened++ * requests.length) / connections);

    client.setRequests(structuredClone([...requests.slice(first), ...requests.slice(0, first)]));
  }

  const run = autocannon({
    url: origin,
    setupClient,
    connections,
    duration: seconds ?? MAX_LOAD_SECONDS,
    maxOverallRequests: amount,
    timeout: MAX_LOAD_SECONDS,
    bailout: 1,
    sampleInt: 50,
  });

  // Timed here, since autocannon's own clock runs on to its next sample.
  const start = performance.now();
  let end;
  let answers = 0;

  run.on('response', () => {
    end = performance.now();
    answers++;
  });

  const { non2xx, errors, statusCodeStats } = await run;

  if (non2xx > 0 || errors > 0 || answers < (amount ?? 1)) {
    const statuses = JSON.stringify(statusCodeStats);

    throw new Error(`${name} failed under load: ${errors} connection errors, statuses ${statuses}`);
  }

  // The server is still working on the requests that were cut off.
  if (!amount) await pause(100);

  return (answers * 1000) / (end - start);
}
