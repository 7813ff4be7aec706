import type { Schema } from '@resourcery/core';
import type { Row, Session, Write } from '@resourcery/store';
import { gone } from '@resourcery/store/internal';

import { assignKey, assignValues, refuseMissingValues } from '../compile/assignments';
import type { Compiler } from '../compile/compiler';
import { returningList } from '../compile/writes';
import type { Executor } from './executor';
import { SqlOperations } from './operations';

/** The store contract for one request, on a catalog that has a column for every stored member. */
export class SqlSession extends SqlOperations implements Session {
  constructor(
    compiler: Compiler,
    private readonly executor: Executor,
    canLock: boolean,
  ) {
    super(compiler, executor, canLock);
  }

  get pipelines(): boolean {
    return this.executor.pipelines;
  }

  async insert(chosenId: string | undefined, write: Write): Promise<Row> {
    const { catalog } = this.compiler;
    const { schema } = write;

    refuseMissingValues(catalog, write);

    const assignments = assignValues(catalog, write);

    if (chosenId !== undefined) {
      assignments.push(...assignKey(catalog.tableOf(schema).primaryKey, chosenId));
    }

    const returning = returningList(this.compiler, 'insert', schema);
    const { id, raw } = await this.insertRow(schema, assignments, chosenId, returning);

    return raw && returning
      ? this.compiler.readerOf(schema).read(raw)
      : ((await this.reload(schema, id)) ?? gone());
  }

  async update(id: string, write: Write): Promise<Row> {
    const { schema } = write;
    const assignments = assignValues(this.compiler.catalog, write);

    if (assignments.length > 0) {
      const returning = returningList(this.compiler, 'update', schema);
      const { rows, changes } = await this.updateRow(schema, id, assignments, returning);

      if (changes === 0 && this.hasRowSecurity) return this.refuseIfSkipped(schema, id).then(gone);
      if (returning) return this.compiler.readerOf(schema).read(rows[0] ?? gone());
    }

    return (await this.reload(schema, id)) ?? gone();
  }

  async delete(schema: Schema, id: string): Promise<void> {
    const { changes } = await this.deleteRow(schema, id);

    if (changes === 0) return this.refuseIfSkipped(schema, id).then(gone);
  }

  async commit(): Promise<void> {
    try {
      // This comes last, since a rollback would not undo it.
      await this.advanceSequences();
    } catch (error) {
      await this.executor.rollback();
      throw error;
    }

    return this.executor.commit();
  }

  rollback(): Promise<void> {
    return this.executor.rollback();
  }
}
