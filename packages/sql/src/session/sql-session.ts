import type { RelationshipSchema, Schema } from '@resourcery/core';
import {
  StoreError,
  type Filter,
  type Query,
  type RelatedQuery,
  type RelatedRow,
  type Row,
  type Session,
  type Write,
} from '@resourcery/store';
import { forbiddenByDatabase, gone, outOfIds, storeError } from '@resourcery/store/internal';

import type { Compiler } from '../compile/compiler';
import { compileCount, compileFind, compileGet, compileRelated } from '../compile/reads';
import { plain, type Statement } from '../compile/statement';
import {
  compileDelete,
  compileInsert,
  compileLink,
  compileSeal,
  compileUnlink,
  compileUpdate,
} from '../compile/writes';
import type { ResourceTable } from '../tables/table';
import type { Channel } from './channel';
import type { Subject } from './failures';
import type { Result } from './pool';
import { catchUp } from './sequences';

const MOST_DRAWS = 20;

/** One request's statements. */
export class SqlSession implements Session {
  statements = 0;

  /** The tables whose sequence may be behind an id that this session chose. */
  private behind: Set<ResourceTable> | undefined;
  /** A policy's silent refusal. It ends the transaction, as the database's own errors do. */
  private refusal: Error | undefined;

  constructor(
    private readonly compiler: Compiler,
    private readonly channel: Channel,
    /** A lock means nothing outside a transaction, and a replica would refuse it. */
    private readonly canLock: boolean,
  ) {}

  get pipelines(): boolean {
    return this.channel.pipelines;
  }

  async find(query: Query): Promise<Row[]> {
    const lock = query.lock && this.canLock;
    const { statement, read } = compileFind(this.compiler, { ...query, lock });

    return (await this.run(statement)).rows.map(read);
  }

  async count(schema: Schema, filter: Filter): Promise<number> {
    const { rows } = await this.run(compileCount(this.compiler, schema, filter));

    return Number(rows[0]?.[0]);
  }

  async get(schema: Schema, ids: readonly string[], lock: boolean): Promise<Row[]> {
    const reader = this.compiler.readerOf(schema);
    const { rows } = await this.run(compileGet(this.compiler, schema, ids, lock && this.canLock));

    return rows.map((cells) => reader.read(cells));
  }

  async findRelated(query: RelatedQuery): Promise<RelatedRow[]> {
    const { statement, read } = compileRelated(this.compiler, query);

    return (await this.run(statement)).rows.map(read);
  }

  async insert(chosenId: string | undefined, write: Write): Promise<Row> {
    const { schema } = write;
    const subject = this.subjectOf(schema);
    const { table } = subject;
    const { statement, returnsRow } = compileInsert(this.compiler, chosenId, write);

    const { rows } = await (chosenId === undefined
      ? this.insertNumbered(statement, subject)
      : this.run(statement, subject));
    const [cells] = rows;

    if (chosenId !== undefined && table.id.info.sequence) (this.behind ??= new Set()).add(table);

    const id = cells ? String(cells[0]) : (chosenId ?? (await this.lastId()));

    if (id !== (chosenId ?? id)) {
      throw new StoreError('value', 'The database cannot store this id.', { member: schema.id });
    }

    if (schema.id.type.kind === 'integer' && !Number.isSafeInteger(Number(id))) {
      throw outOfIds(schema);
    }

    return cells && returnsRow
      ? this.compiler.readerOf(schema).read(cells)
      : this.reread(schema, id);
  }

  async update(id: string, write: Write): Promise<Row> {
    const { schema, values } = write;
    if (Object.keys(values).length === 0) return this.reread(schema, id);

    const { statement, returnsRow } = compileUpdate(this.compiler, id, write);
    const { rows, changes } = await this.run(statement, this.subjectOf(schema));

    if (changes === 0 && this.hasRowSecurity) return this.explainSkipped(schema, id);

    return returnsRow
      ? this.compiler.readerOf(schema).read(rows[0] ?? gone())
      : this.reread(schema, id);
  }

  async seal(schema: Schema, id: string): Promise<void> {
    if (this.compiler.blueprint.dialect.seal) {
      await this.run(compileSeal(this.compiler, schema, id));
    }
  }

  async delete(schema: Schema, id: string): Promise<void> {
    const { blueprint } = this.compiler;
    const table = blueprint.tableOf(schema);

    for (const join of blueprint.layout.joins) {
      const pairs = blueprint.joinTableOf(join);

      for (const side of ['owner', 'member'] as const) {
        if (join[side] !== schema.root) continue;

        await this.run(compileDelete(this.compiler, pairs, pairs[side], id));
      }
    }

    const { changes } = await this.run(compileDelete(this.compiler, table, table.id, id));
    if (changes === 0) return this.hasRowSecurity ? this.explainSkipped(schema, id) : gone();
  }

  async link(
    relationship: RelationshipSchema,
    id: string,
    target: Schema,
    targetIds: readonly string[],
  ): Promise<void> {
    await this.run(compileLink(this.compiler, { relationship, id, target, targetIds }));
  }

  async unlink(
    relationship: RelationshipSchema,
    id: string,
    target: Schema,
    targetIds: readonly string[],
  ): Promise<void> {
    const pairs = { relationship, id, target, targetIds };
    const { changes } = await this.run(compileUnlink(this.compiler, pairs));

    if (changes < targetIds.length && this.hasRowSecurity) {
      const { rows } = await this.run(compileUnlink(this.compiler, pairs, 'select 1'));

      if (rows.length > 0) throw (this.refusal = forbiddenByDatabase());
    }
  }

  async commit(): Promise<void> {
    try {
      if (this.refusal) throw this.refusal;

      for (const table of this.behind ?? []) await this.run(catchUp(table));
    } catch (error) {
      await this.channel.rollback();
      throw error;
    }

    return this.channel.commit();
  }

  rollback(): Promise<void> {
    return this.channel.rollback();
  }

  private get hasRowSecurity(): boolean {
    return this.compiler.blueprint.dialect.hasRowSecurity === true;
  }

  /** A write that changed nothing was refused by a policy, unless the row is gone. */
  private async explainSkipped(schema: Schema, id: string): Promise<never> {
    await this.reread(schema, id);

    throw (this.refusal = forbiddenByDatabase());
  }

  private run(statement: Statement, subject?: Subject): Promise<Result> {
    if (this.refusal) return Promise.reject(this.refusal);

    this.statements++;

    return this.channel.run(statement, subject);
  }

  private subjectOf(schema: Schema): Subject {
    return { schema, table: this.compiler.blueprint.tableOf(schema) };
  }

  private async reread(schema: Schema, id: string): Promise<Row> {
    return (await this.get(schema, [id], false))[0] ?? gone();
  }

  private async lastId(): Promise<string> {
    const { rows } = await this.run(plain(`select ${this.compiler.blueprint.dialect.lastId}`));

    return String(rows[0]?.[0]);
  }

  /** Draws again if the number has been taken, by another writer or by an import. */
  private async insertNumbered(statement: Statement, { schema, table }: Subject): Promise<Result> {
    for (let draws = 0; draws < MOST_DRAWS; draws++) {
      const isBehind = this.behind?.delete(table) || draws > 0;

      if (isBehind && table.id.info.sequence) await this.run(catchUp(table));

      const result = await this.run(statement, { schema, table, isNumbered: true });
      if (result.rows.length > 0 || result.changes > 0) return result;
    }

    throw storeError('retry');
  }
}
