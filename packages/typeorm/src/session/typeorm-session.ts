import type { Schema } from '@resourcery/core';
import {
  SqlOperations,
  type Compiler,
  type Executor,
  type Pairs,
  type SqlRow,
  type WriteTarget,
} from '@resourcery/sql/internal';
import type {
  Filter,
  Query,
  RelatedQuery,
  RelatedRow,
  Row,
  Session,
  Write,
} from '@resourcery/store';
import type { QueryRunner } from 'typeorm';

import type { EntityCatalog } from '../catalog/entity-catalog';
import type { RunnerConnection } from '../driver/connection';
import { EntityWriter } from '../entities/entity-writer';
import { loadRow } from '../entities/stored-row';

/** The engine's operations for one request, with the entities' events around them. */
export class TypeormSession implements Session {
  statements = 0;

  constructor(
    private readonly catalog: EntityCatalog,
    private readonly compiler: Compiler,
    private readonly executor: Executor,
    private readonly writes: boolean,
  ) {}

  /** Starts a write's transaction at once, since on SQLite a hook's own queries are part of it. */
  async begin(): Promise<this> {
    try {
      if (this.writes) await this.run(() => Promise.resolve());
    } catch (error) {
      await this.rollback();
      throw error;
    }

    return this;
  }

  find(query: Query): Promise<Row[]> {
    return this.run(async (sql, runner) => this.load(query.schema, await sql.find(query), runner));
  }

  count(schema: Schema, filter: Filter): Promise<number> {
    return this.run((sql) => sql.count(schema, filter));
  }

  get(schema: Schema, ids: readonly string[], lock: boolean): Promise<Row[]> {
    return this.run(async (sql, runner) =>
      this.load(schema, await sql.get(schema, ids, lock), runner),
    );
  }

  findRelated(query: RelatedQuery): Promise<RelatedRow[]> {
    return this.run(async (sql, runner) => {
      const related: RelatedRow[] = [];

      for (const { parentId, row } of await sql.findRelated(query)) {
        related.push({ parentId, row: await loadRow(this.catalog, query.schema, row, runner) });
      }

      return related;
    });
  }

  insert(id: string | undefined, write: Write): Promise<Row> {
    return this.write(write.schema, (writer) => writer.insert(id, write));
  }

  update(id: string, write: Write): Promise<Row> {
    return this.write(write.schema, (writer) => writer.update(id, write));
  }

  seal(schema: Schema, id: string): Promise<void> {
    return this.run((sql) => sql.seal(schema, id));
  }

  delete(schema: Schema, id: string, instance?: object): Promise<void> {
    return this.run((sql, runner) =>
      new EntityWriter(this.catalog, schema, sql, runner).delete(id, instance),
    );
  }

  link(...pairs: Pairs): Promise<void> {
    return this.run((sql) => sql.link(...pairs));
  }

  unlink(...pairs: Pairs): Promise<void> {
    return this.run((sql) => sql.unlink(...pairs));
  }

  commit(): Promise<void> {
    return this.executor.commit();
  }

  rollback(): Promise<void> {
    return this.executor.rollback();
  }

  private async load(
    schema: Schema,
    found: readonly SqlRow[],
    runner: QueryRunner,
  ): Promise<Row[]> {
    const rows: Row[] = [];

    for (const row of found) rows.push(await loadRow(this.catalog, schema, row, runner));

    return rows;
  }

  private write(schema: Schema, task: (writer: EntityWriter) => Promise<Row>): Promise<Row> {
    const { catalog } = this;

    return this.run((sql, runner) => task(new EntityWriter(catalog, schema, sql, runner)), {
      schema,
      table: catalog.tables.tableOf(schema),
    });
  }

  /** Listeners are given the statements' own query runner, and count towards their time. */
  private run<Value>(
    task: (sql: SqlOperations, runner: QueryRunner) => Promise<Value>,
    target?: WriteTarget,
  ): Promise<Value> {
    return this.executor.withConnection(async (statements, pooled, timeout) => {
      const connection = pooled as RunnerConnection;
      const sql = new SqlOperations(this.compiler, statements, this.writes);

      try {
        return await connection.limit(task(sql, connection.runner), timeout);
      } finally {
        this.statements += sql.statements;
      }
    }, target);
  }
}
