import type { Schema } from '@resourcery/core';
import type { Result, SqlOperations } from '@resourcery/sql/internal';
import type { Row, Write } from '@resourcery/store';
import { gone } from '@resourcery/store/internal';
import type { QueryRunner } from 'typeorm';

import type { EntityCatalog } from '../catalog/entity-catalog';
import type { EntityMap } from '../catalog/entity-map';
import { keepingZeroId } from '../driver/mysql';
import { foreignKeyColumnOf, type ColumnMetadata } from '../metadata/entities';
import { EntityAssignments } from './assignments';
import { baselineOf, otherChangesIn, refreshEntity } from './baselines';
import { isObserved, type EntityEvent } from './observers';
import {
  isRelation,
  valueIn,
  withPlainRelations,
  type Entity,
  type EntityProperty,
} from './properties';
import { stageValues } from './stage-values';
import { blankEntity, loadRow, type EntityRow } from './stored-row';
import { watchChanges } from './watch-changes';

function columnOf(property: EntityProperty): ColumnMetadata {
  return isRelation(property) ? foreignKeyColumnOf(property) : property;
}

function isWritable(property: EntityProperty, when: 'isInsert' | 'isUpdate'): boolean {
  const column = columnOf(property);

  if (isRelation(property) && !property.persistenceEnabled) return false;
  if (column.isPrimary && when === 'isUpdate') return false;

  return column[when] && !column.isDiscriminator && column.asExpression === undefined;
}

/**
 * Writes one entity, between the events that TypeORM's `save` and `remove` would send. It cannot
 * call those: `save` turns an insert whose id is taken into an update, and both follow cascades
 * that would bypass the access rules.
 */
export class EntityWriter {
  private readonly map: EntityMap;

  constructor(
    private readonly catalog: EntityCatalog,
    private readonly schema: Schema,
    private readonly sql: SqlOperations,
    private readonly runner: QueryRunner,
  ) {
    this.map = catalog.of(schema);
  }

  insert(id: string | undefined, { values, instance }: Write): Promise<Row> {
    const { map, catalog, sql, runner } = this;
    const entity = (instance as Entity | undefined) ?? blankEntity(map);

    return withPlainRelations(map.schema, entity, async () => {
      const named = stageValues(catalog, map, entity, values, !instance);

      // A class may initialise its id to 0 or '' only to satisfy the compiler.
      map.schema.id.access.setStored(entity, id === undefined ? undefined : map.id.decode(id));

      const staged = [...named, ...otherChangesIn(map, entity), ...(id ? [map.id.column] : [])];
      const properties = await this.withChanges(entity, staged, () =>
        runner.broadcaster.broadcast('BeforeInsert', map.entity, entity),
      );

      const written = properties.filter((property) => isWritable(property, 'isInsert'));
      const given = written.filter((property) => valueIn(entity, property) !== undefined);
      const assignments = this.assignments().addProperties(entity, given).addInitialValues();
      const insert = async (): Promise<string> =>
        (await sql.insertRow(map.schema, assignments.all, assignments.id)).id;
      const isZero = catalog.columns.isMysql && assignments.id === '0';
      const newId = await (isZero ? keepingZeroId(runner, insert) : insert());

      // A subscriber may go on to insert rows of its own.
      await sql.advanceSequences();

      const row = await this.refresh(newId, entity, map.columns);

      await runner.broadcaster.broadcast('AfterInsert', map.entity, entity);

      return row;
    });
  }

  async update(id: string, { values, instance }: Write): Promise<Row> {
    const { map, catalog, runner } = this;
    const entity = await this.entityFor(id, instance, 'beforeUpdate', 'afterUpdate');
    const stored = baselineOf(entity);

    return withPlainRelations(map.schema, entity, async () => {
      const broadcast = (
        event: 'BeforeUpdate' | 'AfterUpdate',
        properties: EntityProperty[],
      ): Promise<void> => {
        const columns = properties.filter(
          (property): property is ColumnMetadata => !isRelation(property),
        );

        return runner.broadcaster.broadcast(
          event,
          map.entity,
          entity,
          stored,
          columns,
          properties.filter(isRelation),
        );
      };

      const named = stageValues(catalog, map, entity, values, !instance);
      const staged = [...new Set([...named, ...(stored ? otherChangesIn(map, entity) : [])])];
      const properties = await this.withChanges(entity, staged, () =>
        broadcast('BeforeUpdate', staged),
      );
      const written = properties.filter((property) => isWritable(property, 'isUpdate'));

      if (written.length > 0) {
        await this.updateRow(id, this.assignments().addProperties(entity, written));
      }

      const row = await this.refresh(id, entity, properties.map(columnOf), stored);

      await broadcast('AfterUpdate', written);

      return row;
    });
  }

  /** Soft-deletes an entity that has a delete date, which keeps its pairs for when it is recovered. */
  async delete(id: string, instance: object | undefined): Promise<void> {
    const { map, runner } = this;
    const { deleteDateColumn } = map.entity;
    const event = deleteDateColumn ? 'SoftRemove' : 'Remove';
    const entity = await this.entityFor(id, instance, `before${event}`, `after${event}`);
    const stored = baselineOf(entity);

    await withPlainRelations(map.schema, entity, async () => {
      await runner.broadcaster.broadcast(`Before${event}`, map.entity, entity, stored);

      if (deleteDateColumn) {
        await this.updateRow(id, this.assignments().addCurrentTime(deleteDateColumn));
        if (stored) await this.refresh(id, entity, [], stored);
      } else {
        await this.checkChanged(id, await this.sql.deleteRow(map.schema, id));
      }

      await runner.broadcaster.broadcast(`After${event}`, map.entity, entity, stored);
    });
  }

  private assignments(): EntityAssignments {
    return new EntityAssignments(this.catalog.columns, this.map);
  }

  private async updateRow(id: string, assignments: EntityAssignments): Promise<void> {
    await this.checkChanged(
      id,
      await this.sql.updateRow(this.schema, id, assignments.addUpdateStamps().all),
    );
  }

  /** A trigger may skip a row on purpose, as one does that turns a delete into an update. */
  private async checkChanged(id: string, { changes }: Result): Promise<void> {
    const { sql, schema } = this;

    if (changes === 0 && (await sql.hasPolicy(schema))) await sql.refuseIfSkipped(schema, id);
  }

  /** The entity to write from. Its row is read only if something will look at it. */
  private async entityFor(
    id: string,
    instance: object | undefined,
    ...events: EntityEvent[]
  ): Promise<Entity> {
    if (instance) return instance as Entity;
    if (!isObserved(this.map.entity, ...events)) return blankEntity(this.map);

    return (await this.reload(id)).instantiate() as Entity;
  }

  /** Gives the staged properties, and those that the listeners then change. */
  private async withChanges(
    entity: Entity,
    staged: readonly EntityProperty[],
    listen: () => Promise<void>,
  ): Promise<EntityProperty[]> {
    if (!isObserved(this.map.entity, 'beforeInsert', 'beforeUpdate')) return [...staged];

    const changes = watchChanges(this.map, entity);

    await listen();

    return [...new Set([...staged, ...changes()])];
  }

  private async reload(id: string): Promise<EntityRow> {
    const row = (await this.sql.reload(this.schema, id)) ?? gone();

    return loadRow(this.catalog, this.schema, row, this.runner);
  }

  /** Reads the row back, and gives the entity what was written and what the database changed. */
  private async refresh(
    id: string,
    entity: Entity,
    written: readonly ColumnMetadata[],
    stored?: Entity,
  ): Promise<Row> {
    const row = await this.reload(id);

    refreshEntity(this.map, entity, row.instantiate, written, stored);

    return row;
  }
}
