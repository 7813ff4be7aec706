import type Pg from 'pg';

import type { Cells } from '../../compile/row-reader';
import type { Result } from '../../session/pool';

/** A statement on its way to the server, and who waits for its answer. */
export interface Errand {
  readonly text: string;
  readonly values: readonly unknown[];
  /** The name to prepare it under, or `''` to leave nothing on the connection. */
  readonly name: string;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

/** The messages of pg's connection, which its own types describe in an older form. */
interface Wire {
  readonly stream: { cork(): void; uncork(): void };
  close(message: { type: 'S'; name: string }): void;
  parse(message: { name: string; text: string }): void;
  bind(message: {
    statement: string;
    values: readonly unknown[];
    valueMapper: (value: unknown) => unknown;
  }): void;
  execute(): void;
  sync(): void;
}

/**
 * Sends several statements in one round trip, through the interface that pg offers for custom
 * queries. Cells are read as text by position, so no row description is asked for.
 */
export class Batch implements Pg.Submittable {
  private rows: Cells[] = [];
  private readonly results: Result[] = [];

  constructor(
    private readonly errands: readonly Errand[],
    /** The names that the connection has prepared. */
    private readonly prepared: Set<string>,
    private readonly spell: (value: unknown) => unknown,
    private readonly onEnd: (error?: unknown) => void,
  ) {}

  submit(connection: Pg.Connection): void {
    const wire = connection as unknown as Wire;
    const parsed = new Set<string>();

    wire.stream.cork();

    for (const { name, text, values } of this.errands) {
      if (name === '' || !(this.prepared.has(name) || parsed.has(name))) {
        // A batch that failed may have got as far as preparing it.
        if (name !== '') wire.close({ type: 'S', name });

        wire.parse({ name, text });
        parsed.add(name);
      }

      wire.bind({ statement: name, values, valueMapper: this.spell });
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

    if (name !== '') this.prepared.add(name);

    this.results.push({
      rows: this.rows,
      changes: Number(text.slice(text.lastIndexOf(' ') + 1)) || 0,
    });
    this.rows = [];
  }

  handleReadyForQuery(): void {
    this.onEnd();
    this.results.forEach((result, index) => this.errands[index]?.resolve(result));
  }

  /** The server skips whatever follows a failure, and undoes what came before it. */
  handleError(error: unknown): void {
    // The one that failed hears first, so that it is the one that gets the blame.
    this.errands[this.results.length]?.reject(error);
    for (const errand of this.errands) errand.reject(error);

    this.onEnd(error);
  }
}
