import { createHash } from 'node:crypto';

import type { Dialect } from '../dialects/dialect';
import { BoundedCache } from './bounded-cache';

/** SQL and its parameters, ready for a driver. */
export interface Statement {
  readonly text: string;
  readonly values: readonly unknown[];
  /** Stands for the text, where that is likely to be sent again and so worth preparing. */
  readonly name?: string | undefined;
}

/** Takes a value as a parameter, and gives what stands for it in the text. */
export interface Bind {
  (value: unknown): string;
  readonly values: readonly unknown[];
}

interface Shape {
  readonly text: string;
  /** For each placeholder, which of the bound values it takes. */
  readonly order: readonly number[];
  readonly name: string | undefined;
}

const MOST_SHAPES = 2000;
const LONGEST_KEPT = 16_000;

/** A bound value is marked with NUL, which no name and no SQL can hold. */
// eslint-disable-next-line no-control-regex
const MARK = /\u0000(\d+)\u0000/g;

/** The same in every process, so that a connection which a pooler shares never runs another text. */
function nameOf(text: string): string {
  return `resourcery_${createHash('sha256').update(text).digest('hex').slice(0, 32)}`;
}

/** A statement that is sent as it is written. */
export function plain(text: string, values: readonly unknown[] = []): Statement {
  return { text, values };
}

/** Collects the values of one statement. Its pieces can be put together in any order, or twice. */
export function binder(): Bind {
  const values: unknown[] = [];
  const bind = (value: unknown): string => `\u0000${values.push(value) - 1}\u0000`;

  bind.values = values;

  return bind;
}

/** Turns marked text into statements, and remembers each shape that it has met. */
export class Shapes {
  private readonly known = new BoundedCache<string, Shape>(MOST_SHAPES);

  constructor(private readonly dialect: Dialect) {}

  statement(marked: string, values: readonly unknown[]): Statement {
    const { text, order, name } = this.known.get(marked) ?? this.learn(marked);

    return { text, name, values: order.map((index) => values[index]) };
  }

  private learn(marked: string): Shape {
    const order: number[] = [];

    const text = marked.replace(MARK, (_, index) =>
      this.dialect.placeholder(order.push(Number(index))),
    );

    return marked.length > LONGEST_KEPT
      ? { text, order, name: undefined }
      : this.known.set(marked, { text, order, name: nameOf(text) });
  }
}
