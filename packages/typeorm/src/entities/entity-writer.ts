import type { Row, Write } from '@resourcery/store';
import { gone } from '@resourcery/store/internal';
import type { EntityMetadata, QueryRunner } from 'typeorm';

import { compileReload } from '../compile/reads';
import { keyColumnOf } from '../compile/routes';
import type { Statement } from '../compile/scope';
import {
  compileDelete,
  compileHasPolicy,
  compileInsert,
  compilePassId,
  compileUpdate,
} from '../compile/writes';
import type { EntityMap } from '../mapping/entity-map';
import type { Mapping } from '../mapping/mapping';
import type { ColumnMetadata } from '../mapping/metadata';
import type { Executor } from '../session/executor';
import { skippedByPolicy } from '../session/failures';
import { assignmentsOf, initialAssignmentsOf } from './assignments';
import { baselineOf, catchUp, otherChangesIn, slotsOf } from './baselines';
import { isObserved, type EntityEvent } from './observers';
import { isRelation, Snapshot, withPlainRelations, type Entity, type Slot } from './properties';
import { stageValues } from './stage-values';
import { blankEntity } from './stored-row';
import { watchInstances } from './watch-instances';

function columnOf(slot: Slot): ColumnMetadata {
  return isRelation(slot) ? keyColumnOf(slot) : slot;
}

function isWritable(slot: Slot, when: 'isInsert' | 'isUpdate'): boolean {
  const column = columnOf(slot);

  if (isRelation(slot) && !slot.persistenceEnabled) return false;
  if (column.isPrimary && when === 'isUpdate') return false;

  return column[when] && !column.isDiscriminator && column.asExpression === undefined;
}

/**
 * Writes one entity, between the events that TypeORM's `save` and `remove` would send. It cannot
 * call those: `save` turns an insert whose id is taken into an update, and both follow cascades
 * that would pass by the access rules.
 */
export class EntityWriter {
  private readonly mapping: Mapping;
  private readonly events: QueryRunner['broadcaster'];

  constructor(
    private readonly executor: Executor,
    private readonly map: EntityMap,
  ) {
    this.mapping = executor.mapping;
    this.events = executor.runner.broadcaster;
  }

  insert(id: string | undefined, { values, instance }: Write): Promise<Row> {
    const { map, mapping, events, executor } = this;
    const entity = (instance as Entity | undefined) ?? blankEntity(map);

    return withPlainRelations(map.schema, entity, async () => {
      const named = stageValues(mapping, map, entity, values, !instance);

      // A class may initialise its id to 0 or '' only to satisfy the compiler.
      map.schema.id.access.setStored(entity, id === undefined ? undefined : map.id.decode(id));

      const staged = [...named, ...otherChangesIn(map, entity), ...(id ? [map.id.column] : [])];
      const slots = await this.withChanges(entity, staged, () =>
        events.broadcast('BeforeInsert', map.entity, entity),
      );

      const written = slots.filter((slot) => isWritable(slot, 'isInsert'));
      const assignments = initialAssignmentsOf(mapping.dialect, map, entity, written);
      const [inserted] = await executor.send(compileInsert(mapping, map, assignments));
      const newId = inserted?.id as string;

      if (assignments.has(map.id.column) && map.schema.id.generate === 'increment') {
        const statement = compilePassId(mapping, map, newId);

        if (statement) await executor.send(statement);
      }

      const row = await this.refresh(newId, entity, map.columns);

      await events.broadcast('AfterInsert', map.entity, entity);

      return row;
    });
  }

  async update(id: string, { values, instance }: Write): Promise<Row> {
    const { map, mapping, events } = this;
    const entity = await this.entityFor(id, instance, 'beforeUpdate', 'afterUpdate');
    const stored = baselineOf(entity);

    return withPlainRelations(map.schema, entity, async () => {
      const announce = (event: 'BeforeUpdate' | 'AfterUpdate', slots: Slot[]): Promise<void> => {
        const columns = slots.filter((slot): slot is ColumnMetadata => !isRelation(slot));

        return events.broadcast(
          event,
          map.entity,
          entity,
          stored,
          columns,
          slots.filter(isRelation),
        );
      };

      const named = stageValues(mapping, map, entity, values, !instance);
      const staged = [...new Set([...named, ...(stored ? otherChangesIn(map, entity) : [])])];
      const slots = await this.withChanges(entity, staged, () => announce('BeforeUpdate', staged));
      const written = slots.filter((slot) => isWritable(slot, 'isUpdate'));

      if (written.length > 0) {
        const assignments = assignmentsOf(mapping.dialect, map, entity, written);

        await this.changeRow(id, compileUpdate(mapping, map, id, assignments));
      }

      const row = await this.refresh(id, entity, slots.map(columnOf), stored);

      await announce('AfterUpdate', written);

      return row;
    });
  }

  /** Soft-deletes an entity that has a delete date, which keeps its pairs for when it is recovered. */
  async delete(id: string, instance: object | undefined): Promise<void> {
    const { map, mapping, events, executor } = this;
    const { deleteDateColumn } = map.entity;
    const event = deleteDateColumn ? 'SoftRemove' : 'Remove';
    const entity = await this.entityFor(id, instance, `before${event}`, `after${event}`);
    const stored = baselineOf(entity);

    // The fourth becomes the event's entityId, though TypeORM's types stop at the third.
    const identifier = map.id.column.createValueMap(map.id.decode(id));
    const details = [map.entity, entity, stored, identifier] as unknown as [EntityMetadata];

    await withPlainRelations(map.schema, entity, async () => {
      await events.broadcast(`Before${event}`, ...details);

      if (deleteDateColumn) {
        const now = new Map([[deleteDateColumn, (): string => 'current_timestamp']]);

        await this.changeRow(id, compileUpdate(mapping, map, id, now));
        if (stored) await this.refresh(id, entity, [], stored);
      } else {
        const statements = compileDelete(mapping, map, id);

        for (const statement of statements.slice(0, -1)) await executor.send(statement);

        await this.changeRow(id, statements.at(-1) as Statement);
      }

      await events.broadcast(`After${event}`, ...details);
    });
  }

  /** A write that changes nothing, of a row that is still there, was refused by a policy. */
  private async changeRow(id: string, statement: Statement): Promise<void> {
    const { executor, mapping, map } = this;

    if ((await executor.change(statement)) > 0 || !mapping.dialect.hasRowSecurity) return;

    // A trigger may skip the row on purpose, as one does that turns a delete into an update.
    if ((await executor.send(compileHasPolicy(mapping, map))).length === 0) return;

    const rows = await executor.send(compileReload(mapping, map.schema, id));

    if (rows.length > 0) throw skippedByPolicy();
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

  /** Gives the staged slots, and those that the listeners then change. */
  private async withChanges(
    entity: Entity,
    staged: readonly Slot[],
    listen: () => Promise<void>,
  ): Promise<Slot[]> {
    if (!isObserved(this.map.entity, 'beforeInsert', 'beforeUpdate')) return [...staged];

    const before = new Snapshot(entity, slotsOf(this.map));
    const changedInPlace = watchInstances(this.map, entity);

    await listen();

    return [...new Set([...staged, ...before.changesIn(entity), ...changedInPlace()])];
  }

  private async reload(id: string): Promise<Row & { instantiate: () => object }> {
    const [row] = await this.executor.rows(compileReload(this.mapping, this.map.schema, id));

    return (row ?? gone()) as Row & { instantiate: () => object };
  }

  /** Reads the row back, and gives the entity what was written and what the database changed. */
  private async refresh(
    id: string,
    entity: Entity,
    written: readonly ColumnMetadata[],
    stored?: Entity,
  ): Promise<Row> {
    const row = await this.reload(id);

    catchUp(this.map, entity, row.instantiate, written, stored);

    return row;
  }
}
