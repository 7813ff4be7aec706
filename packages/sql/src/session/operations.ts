import type { Schema } from '@resourcery/core';
import {
  StoreError,
  type Filter,
  type Query,
  type RelatedQuery,
  type RelatedRow,
} from '@resourcery/store';
import { forbiddenByDatabase, outOfIds, storeError } from '@resourcery/store/internal';

import { joinId } from '../catalog/keys';
import type { ResourceTable } from '../catalog/table';
import type { Assignment } from '../compile/assignments';
import type { Compiler } from '../compile/compiler';
import { compileCount, compileFind, compileGet, compileRelated } from '../compile/reads';
import type { RawRow, SqlRow } from '../compile/row-reader';
import { plainStatement, type Statement } from '../compile/statement';
import {
  compileDelete,
  compileInsert,
  compileLink,
  compileSeal,
  compileUnlink,
  compileUpdate,
  type Pairs,
} from '../compile/writes';
import type { Result } from '../drivers/pool';
import type { StatementRunner } from './executor';
import type { WriteTarget } from './failures';

const MAX_INSERT_ATTEMPTS = 20;

/** Compiles and sends the statements for each read and write, in terms of columns. */
export class SqlOperations {
  statements = 0;

  /** The tables whose sequence may be behind an id that was chosen here. */
  private staleSequences: Set<ResourceTable> | undefined;

  constructor(
    protected readonly compiler: Compiler,
    private readonly runner: StatementRunner,
    /** A lock means nothing outside a transaction, and a replica would refuse it. */
    private readonly canLock: boolean,
  ) {}

  async find(query: Query): Promise<SqlRow[]> {
    const lock = query.lock && this.canLock;
    const { statement, read } = compileFind(this.compiler, { ...query, lock });

    return (await this.run(statement)).rows.map(read);
  }

  async count(schema: Schema, filter: Filter): Promise<number> {
    const { rows } = await this.run(compileCount(this.compiler, schema, filter));

    return Number(rows[0]?.[0]);
  }

  async get(schema: Schema, ids: readonly string[], lock: boolean): Promise<SqlRow[]> {
    const reader = this.compiler.readerOf(schema);
    const mode = lock && this.canLock ? 'lock' : 'read';
    const { rows } = await this.run(compileGet(this.compiler, schema, ids, mode));

    return rows.map((raw) => reader.read(raw));
  }

  async findRelated(query: RelatedQuery): Promise<RelatedRow[]> {
    const { statement, read } = compileRelated(this.compiler, query);

    return (await this.run(statement)).rows.map(read);
  }

  /** Reads a row that is being written, even if it is no longer visible. */
  async reload(schema: Schema, id: string): Promise<SqlRow | undefined> {
    const [raw] = (await this.run(compileGet(this.compiler, schema, [id], 'includeHidden'))).rows;

    return raw && this.compiler.readerOf(schema).read(raw);
  }

  /** Inserts a row, and gives its id and what `returning` selects. `chosenId` is among the assignments. */
  async insertRow(
    schema: Schema,
    assignments: readonly Assignment[],
    chosenId: string | undefined,
    returning?: string,
  ): Promise<{ id: string; raw: RawRow | undefined }> {
    const table = this.compiler.catalog.tableOf(schema);
    const { primaryKey } = table;
    const statement = compileInsert(this.compiler, schema, assignments, returning);

    const { rows } = await (chosenId === undefined
      ? this.insertWithNewId(statement, { schema, table, isAutoIncrement: true })
      : this.run(statement, { schema, table }));
    const [raw] = rows;

    if (chosenId !== undefined && primaryKey.some(({ info }) => info.hasSequence)) {
      (this.staleSequences ??= new Set()).add(table);
    }

    const returned = raw && joinId(primaryKey.map(({ codec }, index) => codec.decode(raw[index])));
    const id = returned ?? chosenId ?? (await this.lastId());

    if (id !== (chosenId ?? id)) {
      throw new StoreError('value', 'The database cannot store this id.', { member: schema.id });
    }

    if (schema.id.type.kind === 'integer' && !Number.isSafeInteger(Number(id))) {
      throw outOfIds(schema);
    }

    return { id, raw };
  }

  updateRow(
    schema: Schema,
    id: string,
    assignments: readonly Assignment[],
    returning?: string,
  ): Promise<Result> {
    const statement = compileUpdate(this.compiler, schema, id, assignments, returning);

    return this.run(statement, { schema, table: this.compiler.catalog.tableOf(schema) });
  }

  /** Deletes a row's pairs and then the row, since a join table's foreign keys may not cascade. */
  async deleteRow(schema: Schema, id: string): Promise<Result> {
    const { sql, primaryKey, joinKeys } = this.compiler.catalog.tableOf(schema);

    for (const { table, columns } of joinKeys) {
      await this.run(compileDelete(this.compiler, table, columns, id));
    }

    return this.run(compileDelete(this.compiler, sql, primaryKey, id));
  }

  async seal(schema: Schema, id: string): Promise<void> {
    if (this.compiler.dialect.transactions.seal) {
      await this.run(compileSeal(this.compiler, schema, id));
    }
  }

  async link(...pairs: Pairs): Promise<void> {
    await this.run(compileLink(this.compiler, pairs));
  }

  async unlink(...pairs: Pairs): Promise<void> {
    const [, , , targetIds] = pairs;
    const { changes } = await this.run(compileUnlink(this.compiler, pairs));

    if (changes < targetIds.length && this.hasRowSecurity) {
      const { rows } = await this.run(compileUnlink(this.compiler, pairs, 'select 1'));

      if (rows.length > 0) this.runner.abort(forbiddenByDatabase());
    }
  }

  /** Whether a row-level security policy may apply to a table. */
  async hasPolicy(schema: Schema): Promise<boolean> {
    const { catalog, dialect } = this.compiler;
    const builder = this.compiler.builder();
    const text = dialect.writes.findPolicy?.(catalog.tableOf(schema), builder.bind);

    return text !== undefined && (await this.run(builder.build(text))).rows.length > 0;
  }

  /** For a write that changed nothing: if the row is still there, a policy has refused it. */
  async refuseIfSkipped(schema: Schema, id: string): Promise<void> {
    if (this.hasRowSecurity && (await this.reload(schema, id))) {
      this.runner.abort(forbiddenByDatabase());
    }
  }

  /** Moves sequences past the ids that were chosen. A rollback does not undo this. */
  async advanceSequences(): Promise<void> {
    for (const table of this.staleSequences ?? []) await this.advanceSequence(table);
  }

  protected get hasRowSecurity(): boolean {
    return 'findPolicy' in this.compiler.dialect.writes;
  }

  private run(statement: Statement, target?: WriteTarget): Promise<Result> {
    this.statements++;

    return this.runner.run(statement, target);
  }

  private async advanceSequence(table: ResourceTable): Promise<void> {
    const builder = this.compiler.builder();
    const id = table.primaryKey.find(({ info }) => info.hasSequence);
    const text = id && this.compiler.dialect.writes.advanceSequence?.(table, id, builder.bind);

    if (text) await this.run(builder.build(text));
  }

  private async lastId(): Promise<string> {
    const { rows } = await this.run(
      plainStatement(`select ${this.compiler.dialect.writes.lastId}`),
    );

    return String(rows[0]?.[0]);
  }

  /** Tries again if the generated id has been taken, by another writer or by an import. */
  private async insertWithNewId(statement: Statement, target: WriteTarget): Promise<Result> {
    for (let attempt = 0; attempt < MAX_INSERT_ATTEMPTS; attempt++) {
      if (this.staleSequences?.delete(target.table) || attempt > 0) {
        await this.advanceSequence(target.table);
      }

      const result = await this.run(statement, target);
      if (result.rows.length > 0 || result.changes > 0) return result;
    }

    throw storeError('retry');
  }
}
