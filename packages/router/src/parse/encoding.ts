import { isAscii } from 'node:buffer';

import { BadRequestError } from '@resourcery/core';
import { quote } from '@resourcery/core/internal';

import { describePosition } from './json-failure';
import { unsupportedBody } from './media-types';

const DECODERS = new Map(
  ['utf-8', 'utf-16le', 'utf-16be'].map((encoding) => [
    encoding,
    new TextDecoder(encoding, { fatal: true }),
  ]),
);

function refuse(detail: string): never {
  throw new BadRequestError({ code: 'invalid-encoding', detail });
}

/** The encoding that a byte-order mark names. It overrides the charset, as it does in browsers. */
function markedEncoding([first, second, third, fourth]: Uint8Array): string | undefined {
  const isUtf32 =
    (first === 0xff && second === 0xfe && third === 0 && fourth === 0) ||
    (first === 0 && second === 0 && third === 0xfe && fourth === 0xff);

  if (isUtf32) refuse('The body is encoded as UTF-32. Send UTF-8.');
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return 'utf-16le';

  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined;
}

function declaredEncoding(bytes: Uint8Array, charset = 'utf-8'): string {
  // JSON starts with an ASCII character, whose zero byte shows the byte order.
  if (charset === 'utf-16') return bytes[0] === 0 ? 'utf-16be' : 'utf-16le';

  return charset === 'utf8' || charset === '' ? 'utf-8' : charset;
}

/** Finds the first byte that is not UTF-8, which is the first that decoding and encoding again changes. */
function locateBadByte(bytes: Uint8Array): string {
  const rewritten = Buffer.from(Buffer.from(bytes).toString());
  const end = bytes.findIndex((byte, index) => byte !== rewritten[index]);
  const before = new TextDecoder().decode(bytes.subarray(0, end), { stream: true });

  return describePosition(before, before.length);
}

/** Turns a body's bytes into text. No byte is ever replaced or guessed at. */
export function decodeBody(bytes: Uint8Array, charset: string | undefined): string {
  const encoding = markedEncoding(bytes) ?? declaredEncoding(bytes, charset);

  // ASCII reads the same in every legacy code page, so its label does not matter.
  const decoder = DECODERS.get(encoding) ?? (isAscii(bytes) ? DECODERS.get('utf-8') : undefined);

  if (!decoder) unsupportedBody(`The charset ${quote(encoding)} is not supported. Send UTF-8.`);

  if (decoder.encoding === 'utf-8' && (bytes[0] === 0 || bytes[1] === 0)) {
    refuse('The body looks like UTF-16 with no byte-order mark. Send UTF-8.');
  }

  try {
    return decoder.decode(bytes);
  } catch {
    if (decoder.encoding !== 'utf-8') refuse(`The body is not valid ${encoding.toUpperCase()}.`);

    return refuse(
      `The body is not valid UTF-8 at ${locateBadByte(bytes)}. If it was saved in a legacy code page such as Windows-1252, save it as UTF-8.`,
    );
  }
}
