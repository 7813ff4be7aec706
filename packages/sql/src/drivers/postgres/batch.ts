import type Pg from 'pg';

import type { RawRow } from '../../compile/row-reader';
import type { Result } from '../pool';
import { wireOf } from './pg-internals';

/** A statement that has yet to finish, and the callbacks for its result. */
export interface PendingStatement {
  readonly text: string;
  /** In the form that PostgreSQL reads. */
  readonly values: readonly unknown[];
  /** The name to prepare it under, or `''` to leave nothing on the connection. */
  readonly name: string;
  /** Whether it only applies the connection's settings. */
  readonly isSetUp?: boolean;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/**
 * Sends several statements in one round trip, through the interface that pg offers for custom
 * queries. Values are read as text by position, so no row description is asked for.
 */
export class Batch implements Pg.Submittable {
  /** pg puts the callback of `query` here, wrapped by its own timer and by any instrumentation. */
  callback: ((error: unknown, result?: object) => void) | undefined;

  /** Without a name, OpenTelemetry's SQL commenter would replace the batch with a plain copy. */
  readonly name = '';

  private rows: RawRow[] = [];
  private readonly results: Result[] = [];
  private isOver = false;

  constructor(
    private readonly statements: readonly PendingStatement[],
    /** The names that the connection may have prepared, and whether each is known to work. */
    private readonly prepared: Map<string, boolean>,
  ) {}

  /** The SQL that instrumentation reports. */
  get text(): string {
    return this.statements.flatMap(({ text, isSetUp }) => (isSetUp ? [] : text)).join('; ');
  }

  submit(connection: Pg.Connection): void {
    const wire = wireOf(connection);
    const parsed = new Set<string>();

    wire.stream.cork();

    for (const { name, text, values } of this.statements) {
      if (name === '') {
        wire.parse({ name, text });
      } else if (!this.prepared.get(name) && !parsed.has(name)) {
        // A batch that failed may have got as far as preparing it.
        wire.close({ type: 'S', name });
        wire.parse({ name, text });
        parsed.add(name);
      }

      wire.bind({ statement: name, values });
      wire.execute();
    }

    wire.sync();
    wire.stream.uncork();
  }

  handleDataRow({ fields }: { fields: RawRow }): void {
    this.rows.push(fields);
  }

  /** The tag ends in the number of rows, as in `UPDATE 3`. */
  handleCommandComplete({ text }: { text: string }): void {
    const { name } = this.statements[this.results.length] as PendingStatement;

    if (name !== '') this.prepared.set(name, true);

    this.results.push({
      rows: this.rows,
      changes: Number(text.slice(text.lastIndexOf(' ') + 1)) || 0,
    });
    this.rows = [];
  }

  handleReadyForQuery(): void {
    this.end();
    this.results.forEach((result, index) => this.statements[index]?.resolve(result));
  }

  /** The server skips whatever follows a failure, and undoes what came before it. */
  handleError(error: unknown): void {
    const failed = this.statements[this.results.length];

    // It may have been prepared all the same, and then it takes up room on the server.
    if (failed?.name && !this.prepared.has(failed.name)) this.prepared.set(failed.name, false);

    // The one that failed is rejected first, so that the transaction reports its error.
    failed?.reject(error);
    for (const statement of this.statements) statement.reject(error);

    this.end(error);
  }

  /** pg still calls a batch's handlers after it has timed out. */
  private end(error?: unknown): void {
    if (this.isOver) return;

    this.isOver = true;
    this.callback?.(error, { rows: [], rowCount: this.results.at(-1)?.changes });
  }
}
