import { add, times } from '../support/processes';

const SIZE = 5;

/** The operations of a batch, whose entries all carry its name. */
export const batchOf = (batch) => times(SIZE, (amount) => add('entries', { batch, amount }));

/** Clients that send batch after batch until `stop()`, or until the server is gone. */
export function sendBatches(server, prefix, alsoReads = false) {
  const acknowledged = [];
  const failures = [];
  let isStopped = false;
  let sent = 0;

  async function work() {
    while (!isStopped) {
      const name = `${prefix}-${sent++}`;
      const responses = [await server.operations(batchOf(name))];

      if (responses[0].status === 200) acknowledged.push(name);
      if (alsoReads) responses.push(await server.get('/entries?page[size]=1&include=account'));

      failures.push(...responses.filter(({ status }) => status !== 200));
    }
  }

  const workers = Promise.allSettled(times(4, work));

  return { acknowledged, failures, stop: () => ((isStopped = true), workers) };
}

/** Checks that each acknowledged batch is stored, and that no batch is stored in part or twice. */
export async function expectWholeBatches(server, acknowledged) {
  const sizes = {};

  for (let url = '/entries?page[size]=1000&page[after]='; url;) {
    const { body } = await server.get(url);

    for (const { attributes } of body.data) {
      sizes[attributes.batch] = (sizes[attributes.batch] ?? 0) + 1;
    }
    url = body.links.next;
  }

  expect(acknowledged.filter((name) => !(name in sizes))).toEqual([]);
  expect(Object.entries(sizes).filter(([, size]) => size !== SIZE)).toEqual([]);
}
