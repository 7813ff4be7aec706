import { randomUUID } from 'node:crypto';

import { BadRequestError, type ErrorObject } from '@resourcery/core';

import { describeFailure, describePosition } from './json-failure';
import { scanJson, type JsonLimits, type Rounded } from './json-scan';

function refuse(detail: string, source?: ErrorObject['source']): never {
  throw new BadRequestError({ code: 'invalid-json', detail, source });
}

function parse(text: string, source?: ErrorObject['source']): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    return refuse(`This is not valid JSON: ${describeFailure(text, error as Error)}.`, source);
  }
}

/** Parses again, with an `InexactNumber` where each rounded number stood. */
function parseMarked(text: string, rounded: readonly Rounded[]): unknown {
  const marker = randomUUID().slice(-12);
  let position = 0;

  const pieces = rounded.map(({ start, number }, index) => {
    const before = text.slice(position, start);
    position = start + number.text.length;

    return `${before}"${marker}${index}"`;
  });

  // A reviver would do the same at several times the cost.
  function restore(value: unknown): unknown {
    if (typeof value === 'string' && value.startsWith(marker)) {
      return rounded[Number(value.slice(marker.length))]?.number;
    }

    if (Array.isArray(value)) return value.map(restore);
    if (typeof value !== 'object' || value === null) return value;

    const members = value as Record<string, unknown>;

    for (const name of Object.keys(members)) members[name] = restore(members[name]);

    return members;
  }

  return restore(JSON.parse(pieces.join('') + text.slice(position)));
}

/** Parses a client's JSON. A number that would be rounded becomes an `InexactNumber`. */
export function parseJson(
  text: string,
  limits: JsonLimits,
  source?: ErrorObject['source'],
): unknown {
  const rounded = scanJson(text, limits, source);
  if (rounded.length === 0) return parse(text, source);

  // A failure's position must be one in the client's own text.
  parse(text, source);

  return parseMarked(text, rounded);
}

/** Parses JSON that reaches the application as it is, and so refuses a number that would change. */
export function parsePlainJson(text: string, limits: JsonLimits): unknown {
  const changed = scanJson(text, limits, undefined).find(({ number }) => !number.equalsDouble);
  const value = parse(text);
  if (!changed) return value;

  return refuse(
    `The number at ${describePosition(text, changed.start)} has more digits than JSON keeps exactly. Send it as a string.`,
  );
}
