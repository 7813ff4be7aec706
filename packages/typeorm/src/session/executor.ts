import type { Row } from '@resourcery/store';
import type { QueryRunner } from 'typeorm';

import type { Read } from '../compile/reads';
import type { Statement } from '../compile/scope';
import { isObserved } from '../entities/observers';
import { StoredRow } from '../entities/stored-row';
import type { Mapping } from '../mapping/mapping';
import type { RawRow } from './channel';

/** Sends statements through a TypeORM query runner, so that its logger and subscribers see them. */
export class Executor {
  constructor(
    readonly mapping: Mapping,
    readonly runner: QueryRunner,
    private readonly onStatement: () => void,
  ) {}

  async send({ text, values }: Statement): Promise<RawRow[]> {
    this.onStatement();

    return (await this.runner.query(text, values, true)).records as RawRow[];
  }

  /** Sends an update or a delete, and gives how many rows it changed. */
  async change({ text, values }: Statement): Promise<number> {
    this.onStatement();

    return (await this.runner.query(text, values, true)).affected ?? 0;
  }

  async rows(read: Read): Promise<Row[]> {
    return this.load(read, await this.send(read));
  }

  /** Makes rows of a result. An entity is built at once only where something listens for that. */
  async load({ selection, positionIn }: Read, raws: readonly RawRow[]): Promise<Row[]> {
    const rows: Row[] = [];

    for (const raw of raws) {
      const stored = new StoredRow(selection, raw);

      if (isObserved(stored.map.entity, 'afterLoad')) await stored.announce(this.runner);

      rows.push(stored.toRow(positionIn?.(raw)));
    }

    return rows;
  }
}
