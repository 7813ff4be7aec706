import { randomUUID } from 'node:crypto';

import { cutDatetime, storedFormOf } from '@resourcery/core/internal';
import type { Assignment } from '@resourcery/sql/internal';
import { StoreError } from '@resourcery/store';

import type { ColumnMapper } from '../catalog/column-mapper';
import type { EntityMap } from '../catalog/entity-map';
import { kindOf, type ColumnKind } from '../metadata/column-kinds';
import { foreignKeyColumnOf, type ColumnMetadata } from '../metadata/entities';
import { isRelation, valueIn, type Entity, type EntityProperty } from './properties';

const NUMERIC: readonly ColumnKind[] = ['integer', 'bigint', 'decimal', 'float'];
const TEXTUAL: readonly ColumnKind[] = ['text', 'uuid', 'enum'];

function isNumeric(value: unknown): boolean {
  return typeof value === 'string' ? /^-?\d+(?:\.\d+)?$/.test(value) : Number.isFinite(value);
}

function isStructured(value: unknown): boolean {
  return typeof value === 'object' && !(value instanceof Date) && !ArrayBuffer.isView(value);
}

/** TypeORM joins the items with commas, and splits the text again when it loads them. */
function checkList(column: ColumnMetadata, items: unknown): string | undefined {
  if (kindOf(column) !== 'list' || column.transformer || !Array.isArray(items)) return undefined;
  if (items.length === 1 && items[0] === '') return 'must not hold only an empty text';

  return items.some((item) => String(item).includes(','))
    ? 'must not hold a text with a comma'
    : undefined;
}

/** The value as TypeORM's driver expects it from an entity. */
function heldFor(map: EntityMap, column: ColumnMetadata, entity: Entity): unknown {
  const member = map.memberColumnOf(column)?.member;
  const held = valueIn(entity, column) ?? null;

  if (member?.kind !== 'attribute' || column.transformer) return held;
  if (typeof held === 'function') return held;
  if (held instanceof Date && (!member.type.stored || kindOf(column) === 'datetime')) return held;

  const json = storedFormOf(member, entity);
  if (json === null || kindOf(column) !== 'datetime') return json;

  return Array.isArray(json)
    ? json.map((item) => new Date(item as string))
    : new Date(json as string);
}

/** Turns what an entity holds into the engine's assignments, as TypeORM's `save` would store it. */
export class EntityAssignments {
  /** By column name, since two properties may share a column. */
  private readonly assignments = new Map<string, Assignment>();

  constructor(
    private readonly columns: ColumnMapper,
    private readonly map: EntityMap,
  ) {}

  get all(): Assignment[] {
    return [...this.assignments.values()];
  }

  /** The id that is assigned, unless the database is to choose it. */
  get id(): string | undefined {
    const assignment = this.assignments.get(this.map.id.column.databaseName);

    return assignment && 'parameter' in assignment ? String(assignment.parameter) : undefined;
  }

  /** Assigns what an entity holds in some of its properties. */
  addProperties(entity: Entity, properties: readonly EntityProperty[]): this {
    for (const property of properties) {
      if (!isRelation(property)) this.add(property, heldFor(this.map, property, entity));
    }

    for (const relation of properties.filter(isRelation)) {
      const column = foreignKeyColumnOf(relation);
      const key = valueIn(entity, relation) ?? null;

      // A relation that merely starts as null does not undo a property that shares its column.
      if (key !== null || !this.has(column)) this.add(column, key);
    }

    return this;
  }

  /** Assigns what TypeORM would put into the columns that a new entity leaves out. */
  addInitialValues(): this {
    const { driver } = this.map.entity.dataSource;
    const isSqlite = this.columns.dialect.name === 'sqlite';

    for (const column of this.map.columns) {
      // The engine assigns the discriminator.
      if (column.isDiscriminator) continue;

      // TypeORM asks a transformer about a missing value too, and some answer with a default.
      if (column.transformer && column.isInsert && !this.has(column)) this.add(column, undefined);
      if (this.has(column)) continue;

      if (column.isVersion) this.addSql(column, '1');
      else if (!column.isInsert) continue;
      else if (column.generationStrategy === 'uuid' && !driver.isUUIDGenerationSupported()) {
        this.set(column, { parameter: randomUUID() });
      } else if (isSqlite) this.addSql(column, driver.normalizeDefault(column));
    }

    return this;
  }

  /** Moves the version and the update date, unless they are assigned. */
  addUpdateStamps(): this {
    const { versionColumn: version, updateDateColumn: date } = this.map.entity;

    if (version && !this.has(version)) {
      this.addSql(version, `${this.columns.dialect.syntax.quote(version.databaseName)} + 1`);
    }

    return date && !this.has(date) ? this.addCurrentTime(date) : this;
  }

  addCurrentTime(column: ColumnMetadata): this {
    // Without a precision, MySQL gives whole seconds.
    return this.addSql(column, this.columns.isMysql ? 'current_timestamp(6)' : 'current_timestamp');
  }

  private has({ databaseName }: ColumnMetadata): boolean {
    return this.assignments.has(databaseName);
  }

  private set(column: ColumnMetadata, value: { parameter: unknown } | { sql: string }): void {
    this.assignments.set(column.databaseName, {
      column: this.columns.writtenColumn(column).column,
      ...value,
    });
  }

  private addSql(column: ColumnMetadata, sql: string | undefined): this {
    if (sql !== undefined) this.set(column, { sql });

    return this;
  }

  private add(column: ColumnMetadata, held: unknown): void {
    const value: unknown =
      typeof held === 'function'
        ? held
        : this.map.entity.dataSource.driver.preparePersistentValue(held, column);

    // As in TypeORM, a function gives SQL.
    if (typeof value === 'function') return void this.addSql(column, (value as () => string)());
    if (value === undefined && held === undefined) return;

    this.refuseIf(column, checkList(column, held));

    const parameter =
      column.isArray && Array.isArray(value)
        ? value.map((item) => this.encode(column, item))
        : this.encode(column, value ?? null);

    this.set(column, { parameter });
  }

  /** Encodes a prepared value, or one item of an array, and refuses what its column would alter. */
  private encode(column: ColumnMetadata, value: unknown): unknown {
    const kind = kindOf(column);
    let json: string | number;

    if (value === null) return null;

    if (NUMERIC.includes(kind)) {
      json = typeof value === 'bigint' ? String(value) : (value as string | number);
      this.refuseIf(column, isNumeric(json) ? undefined : 'must be a number');
    } else if (value instanceof Date && kind === 'datetime') {
      json = value.toISOString();
    } else if (TEXTUAL.includes(kind) && typeof value !== 'object') {
      json = `${value as string}`;
    } else {
      // mysql2 would store an object as "[object Object]", or with some settings spell it as SQL.
      const isAltered = this.columns.isMysql && isStructured(value);

      this.refuseIf(column, isAltered ? 'must not be an object or an array' : undefined);

      return value;
    }

    const { textCodec, numberCodec } = this.columns.writtenColumn(column);
    const codec = typeof json === 'number' ? numberCodec : textCodec;

    this.refuseIf(column, codec.check(json));

    // An entity may say `timestamp` of a `timestamptz`. pg sends a Date in a form that suits both.
    if (value instanceof Date && codec.operandType === 'timestamp') {
      return new Date(cutDatetime(json as string, column.precision ?? 3));
    }

    return codec.encode(json);
  }

  private refuseIf(column: ColumnMetadata, problem: string | undefined): void {
    if (!problem) return;

    const member = this.map.memberIn(column);
    const name = column.embeddedMetadata && member ? column.propertyPath : member?.name;

    throw new StoreError('value', `${name ? `"${name}"` : 'A value'} ${problem}.`, { member });
  }
}
