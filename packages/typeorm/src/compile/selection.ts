import type { RelationshipSchema, ResourceIdentifier, Schema } from '@resourcery/core';

import type { EntityMap } from '../mapping/entity-map';
import type { Mapping } from '../mapping/mapping';
import type { ColumnMetadata } from '../mapping/metadata';
import type { RawRow } from '../session/channel';
import { keyColumnOf } from './routes';
import type { Scope, Source } from './scope';

interface Selected {
  readonly alias: string;
  readonly column: ColumnMetadata;
  readonly isExact: boolean;
}

const selections = new WeakMap<EntityMap, Selection>();

/** What is selected for the rows of a class and its subclasses, and where it is in a result. */
export class Selection {
  private readonly columns = new Map<string, Selected>();
  /** The keys that do not say enough: their row may be of several classes, or soft-deleted. */
  private readonly lookups = new Map<string, RelationshipSchema>();
  private readonly family: readonly EntityMap[];

  private constructor(
    private readonly mapping: Mapping,
    private readonly map: EntityMap,
  ) {
    this.family = map.schema.family.map((schema) => mapping.of(schema));

    for (const one of this.family) {
      for (const { column } of [one.id, ...one.cells]) {
        if (one.isLoaded(column)) this.add(column, !column.transformer);
      }

      for (const [relationship, relation] of one.keys) {
        const { discriminatorColumn, deleteDateColumn } = relation.inverseEntityMetadata;

        this.add(keyColumnOf(relation), true);
        if (discriminatorColumn ?? deleteDateColumn) {
          this.lookups.set(relationship.property, relationship);
        }
      }
    }

    for (const { entity, columns } of this.family) {
      for (const column of columns) if (column.isSelect) this.add(column, false);
      for (const relation of entity.relationsWithJoinColumns) {
        this.add(keyColumnOf(relation), false);
      }
    }

    if (map.entity.discriminatorColumn) this.add(map.entity.discriminatorColumn, false);
  }

  static of(mapping: Mapping, schema: Schema): Selection {
    const map = mapping.of(schema);
    let selection = selections.get(map);

    if (!selection) selections.set(map, (selection = new Selection(mapping, map)));

    return selection;
  }

  list(scope: Scope, source: Source): string[] {
    const columns = Array.from(
      this.columns.values(),
      ({ alias, column, isExact }) =>
        `${scope.dialect.select(scope.column(source, column), column, isExact)} as ${alias}`,
    );

    const lookups = Array.from(
      this.lookups.values(),
      (relationship) =>
        `${this.lookup(scope, source, relationship)} as ${this.lookupAlias(relationship)}`,
    );

    return [...columns, ...lookups];
  }

  /** What the driver gave for a column, or `undefined` if it was not selected. */
  valueIn(raw: RawRow, { databaseName }: ColumnMetadata): unknown {
    const selected = this.columns.get(databaseName);

    return selected && raw[selected.alias];
  }

  /** The concrete class of a row. */
  classOf(raw: RawRow): EntityMap {
    const { discriminatorColumn } = this.map.entity;

    return (
      (discriminatorColumn &&
        this.withDiscriminator(this.family, this.valueIn(raw, discriminatorColumn))) ??
      this.map
    );
  }

  /** What a key points at, if that is a resource. */
  keyIn(raw: RawRow, relationship: RelationshipSchema): ResourceIdentifier | null {
    const id = this.valueIn(raw, keyColumnOf(this.mapping.relationOf(relationship)));
    if (id === null) return null;

    const targets = relationship.targets.map((target) => this.mapping.of(target));

    const target = this.lookups.has(relationship.property)
      ? this.withDiscriminator(targets, raw[this.lookupAlias(relationship)])
      : targets[0];

    return target ? { type: target.schema.type, id: `${id as string | number}` } : null;
  }

  private add(column: ColumnMetadata, isExact: boolean): void {
    if (this.columns.has(column.databaseName)) return;

    this.columns.set(column.databaseName, { alias: `c${this.columns.size}`, column, isExact });
  }

  private withDiscriminator(maps: readonly EntityMap[], value: unknown): EntityMap | undefined {
    if (value === null) return undefined;

    return maps.find(
      ({ entity }) =>
        !entity.discriminatorColumn || String(entity.discriminatorValue) === `${value as string}`,
    );
  }

  private lookupAlias({ property }: RelationshipSchema): string {
    return `k${[...this.lookups.keys()].indexOf(property)}`;
  }

  private lookup(scope: Scope, source: Source, relationship: RelationshipSchema): string {
    const target = scope.source(relationship.targets[0] as Schema);
    const { discriminatorColumn, deleteDateColumn } = target.map.entity;
    const key = scope.column(source, keyColumnOf(this.mapping.relationOf(relationship)));
    const found = discriminatorColumn ? scope.column(target, discriminatorColumn) : '1';
    const isKept = deleteDateColumn ? ` and ${scope.column(target, deleteDateColumn)} is null` : '';

    return `(select ${found} from ${target.from} where ${scope.id(target)} = ${key}${isKept})`;
  }
}
