import { once } from 'node:events';
import { connect } from 'node:net';

export const MIB = 1024 * 1024;

/** Checks that a response refuses a request and names the limit. */
export function expectLimit({ status, body }, limit, expectedStatus = 400) {
  expect({ status, errors: body.errors }).toMatchObject({
    status: expectedStatus,
    errors: [
      {
        code: 'limit-exceeded',
        detail: expect.stringContaining(`(limits.${limit})`),
        meta: { limit },
      },
    ],
  });
}

/** The text of a new account, around the text of its attributes. */
export const accountWith = (attributes) =>
  `{"data":{"type":"accounts","attributes":${attributes}}}`;

/** Some text, so many times, with commas between. */
export const listOf = (text, length) => Array(length).fill(text).join();

/**
 * Posts over a bare socket. It sends `piece` up to `most` times, stops once there is an answer, and
 * gives that with the number of pieces sent. Without `end`, the body is never completed.
 */
export async function postPieces(port, header, { start = '', piece, most, end = '' }) {
  const socket = connect(port, '127.0.0.1');
  let received = '';
  let sent = 0;

  const answered = new Promise((resolve, reject) => {
    socket.on('error', reject).on('close', () => reject(new Error('There was no answer.')));
    socket.on('data', (bytes) => {
      received += bytes;
      if (bytes.toString().endsWith('}')) resolve(undefined);
    });
  });

  socket.write(
    `POST /accounts HTTP/1.1\r\nhost: test\r\ncontent-type: application/json\r\n${header}\r\n\r\n${start}`,
  );

  for (; sent < most && received === ''; sent++) {
    const written = socket.write(piece) ? new Promise(setImmediate) : once(socket, 'drain');

    await Promise.race([written, answered]);
  }

  socket.write(end);
  await answered.finally(() => socket.destroy());

  const [head, body] = received.split('\r\n\r\n');

  return { status: Number(head.split(' ')[1]), body: JSON.parse(body), sent };
}

/** Text as one chunk of a chunked body. */
export const chunk = (text) => `${text.length.toString(16)}\r\n${text}\r\n`;
