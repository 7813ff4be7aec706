import type Pg from 'pg';

import type { Cells } from '../../compile/row-reader';
import type { Result } from '../../session/pool';

/** A statement on its way to the server, and who waits for its answer. */
export interface Errand {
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

/** The messages of pg's connection, which its own types describe in an older form. */
interface Wire {
  readonly stream: { cork(): void; uncork(): void };
  close(message: { type: 'S'; name: string }): void;
  parse(message: { name: string; text: string }): void;
  bind(message: { statement: string; values: readonly unknown[] }): void;
  execute(): void;
  sync(): void;
}

/**
 * Sends several statements in one round trip, through the interface that pg offers for custom
 * queries. Cells are read as text by position, so no row description is asked for.
 */
export class Batch implements Pg.Submittable {
  /** pg puts the callback of `query` here, wrapped by its own timer and by any instrumentation. */
  callback: ((error: unknown, result?: object) => void) | undefined;

  /** Without a name, OpenTelemetry's SQL commenter would replace the batch with a plain copy. */
  readonly name = '';

  private rows: Cells[] = [];
  private readonly results: Result[] = [];
  private isOver = false;

  constructor(
    private readonly errands: readonly Errand[],
    /** The names that the connection may have prepared, and whether each is known to work. */
    private readonly prepared: Map<string, boolean>,
  ) {}

  /** The SQL that instrumentation reports. */
  get text(): string {
    return this.errands.flatMap(({ text, isSetUp }) => (isSetUp ? [] : text)).join('; ');
  }

  submit(connection: Pg.Connection): void {
    const wire = connection as unknown as Wire;
    const parsed = new Set<string>();

    wire.stream.cork();

    for (const { name, text, values } of this.errands) {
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

  handleDataRow({ fields }: { fields: Cells }): void {
    this.rows.push(fields);
  }

  /** The tag ends in the number of rows, as in `UPDATE 3`. */
  handleCommandComplete({ text }: { text: string }): void {
    const { name } = this.errands[this.results.length] as Errand;

    if (name !== '') this.prepared.set(name, true);

    this.results.push({
      rows: this.rows,
      changes: Number(text.slice(text.lastIndexOf(' ') + 1)) || 0,
    });
    this.rows = [];
  }

  handleReadyForQuery(): void {
    this.end();
    this.results.forEach((result, index) => this.errands[index]?.resolve(result));
  }

  /** The server skips whatever follows a failure, and undoes what came before it. */
  handleError(error: unknown): void {
    const culprit = this.errands[this.results.length];

    // It may have been prepared all the same, and then it takes up room on the server.
    if (culprit?.name && !this.prepared.has(culprit.name)) this.prepared.set(culprit.name, false);

    // The one that failed hears first, so that it is the one that gets the blame.
    culprit?.reject(error);
    for (const errand of this.errands) errand.reject(error);

    this.end(error);
  }

  /** A batch that ran out of time still hears from pg afterwards. */
  private end(error?: unknown): void {
    if (this.isOver) return;

    this.isOver = true;
    this.callback?.(error, { rows: [], rowCount: this.results.at(-1)?.changes });
  }
}
