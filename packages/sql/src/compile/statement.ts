import { createHash } from 'node:crypto';

import type { Bind, Syntax } from '../dialects/dialect';
import { BoundedCache } from './bounded-cache';

/** SQL and its parameters, ready for a driver. */
export interface Statement {
  readonly text: string;
  readonly values: readonly unknown[];
  /** The name to prepare it under, if it is likely to be sent again. */
  readonly name?: string | undefined;
}

interface CachedStatement {
  readonly text: string;
  /** For each placeholder, which of the bound values it takes. */
  readonly order: readonly number[];
  readonly name: string | undefined;
}

const MAX_CACHED_STATEMENTS = 2000;
const MAX_CACHED_LENGTH = 16_000;

/** A bound value is marked with NUL, which no name and no SQL can hold. */
// eslint-disable-next-line no-control-regex
const MARK = /\u0000(\d+)\u0000/g;

/** The same in every process, so that a connection which a pooler shares never runs another text. */
function nameOf(text: string): string {
  return `resourcery_${createHash('sha256').update(text).digest('hex').slice(0, 32)}`;
}

/** A statement that is sent as it is written. */
export function plainStatement(text: string, values: readonly unknown[] = []): Statement {
  return { text, values };
}

/** Collects the values of one statement. A placeholder can be used anywhere in the text, even twice. */
export function createBind(): Bind {
  const values: unknown[] = [];
  const bind = (value: unknown): string => `\u0000${values.push(value) - 1}\u0000`;

  bind.values = values;

  return bind;
}

/** Turns marked text into statements, and caches the result for each text. */
export class StatementCache {
  private readonly cache = new BoundedCache<string, CachedStatement>(MAX_CACHED_STATEMENTS);

  constructor(private readonly syntax: Syntax) {}

  statement(marked: string, values: readonly unknown[]): Statement {
    const { text, order, name } = this.cache.get(marked) ?? this.prepare(marked);

    return { text, name, values: order.map((index) => values[index]) };
  }

  private prepare(marked: string): CachedStatement {
    const order: number[] = [];

    const text = marked.replace(MARK, (_, index) =>
      this.syntax.placeholder(order.push(Number(index))),
    );

    return marked.length > MAX_CACHED_LENGTH
      ? { text, order, name: undefined }
      : this.cache.set(marked, { text, order, name: nameOf(text) });
  }
}
