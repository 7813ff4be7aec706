import type { JsonValue, ResourceIdentifier, Schema } from '@resourcery/core';
import type { Row } from '@resourcery/store';

import type { Catalog } from '../catalog/catalog';
import { joinId } from '../catalog/keys';
import type { ClassColumns, ForeignKey, ResourceTable, TableColumn } from '../catalog/table';
import { columnSql, keysEqual, termsOf, TRUE, where } from './fragments';

/** One row as the driver gives it. */
export type RawRow = readonly unknown[];

/** A row, with the values of its class's `extraColumns` if that has any. */
export interface SqlRow extends Row {
  readonly extraValues?: readonly unknown[];
}

type Read = (raw: RawRow) => JsonValue | ResourceIdentifier;

/** How to read the rows of one class. */
interface ClassReader {
  readonly type: string;
  readonly fields: readonly (readonly [property: string, read: Read])[];
  readonly extras: readonly Read[] | undefined;
}

/** The alias that the table of a query's own rows always has. */
export const MAIN_ALIAS = 't0';

/** Selects the columns of one table, and turns what comes back into rows. */
export class RowReader {
  /** The select list, for a query whose first alias is this table. */
  readonly list: string;
  /** The same for `returning`, unless it needs a subquery or the table's alias. */
  readonly returning: string | undefined;
  /** The unconverted columns that `list` reads, unless it has an expression that may read others. */
  readonly bareList: string | undefined;
  /** How many values a row takes. What a query adds comes after them. */
  readonly width: number;

  /** The position of each expression in the select list. */
  private readonly selected = new Map<string, number>();
  /** The same expressions without the table's alias. */
  private readonly unqualified: string[] = [];
  private readonly columns = new Set<TableColumn>();
  /** By discriminator value. */
  private readonly classes = new Map<string, ClassReader>();
  private readonly table: ResourceTable;
  private readonly readId: Read;
  private readonly readDiscriminator: Read;
  private hasSubquery = false;

  constructor(
    private readonly catalog: Catalog,
    root: Schema,
  ) {
    const { primaryKey, discriminator, classes } = (this.table = catalog.tableOf(root));
    const { discriminatorValue } = catalog.classOf(root);

    this.readId = this.keyReader(primaryKey);
    this.readDiscriminator = discriminator
      ? this.columnReader(discriminator)
      : (): string => discriminatorValue;

    for (const [schema, columns] of classes) {
      this.classes.set(columns.discriminatorValue, this.classReader(schema, columns));
    }

    const columns = [...this.columns];
    const hasExpression = columns.some(({ expression }) => expression);
    const listOfAll = (items: Iterable<string>): string =>
      Array.from(items, (sql, index) => `${sql} as c${index}`).join(', ');

    this.width = this.selected.size;
    this.list = listOfAll(this.selected.keys());
    this.bareList = hasExpression
      ? undefined
      : [...new Set(columns.map((column) => columnSql(MAIN_ALIAS, column)))].join(', ');
    this.returning = hasExpression || this.hasSubquery ? undefined : listOfAll(this.unqualified);
  }

  read(raw: RawRow): SqlRow {
    const discriminator = this.readDiscriminator(raw) as string;
    const reader = this.classes.get(discriminator);
    const id = this.readId(raw) as string;
    const values: Record<string, JsonValue | ResourceIdentifier> = {};

    if (!reader) return { type: discriminator, id, values };

    const { type, fields, extras } = reader;

    for (const [property, read] of fields) values[property] = read(raw);

    return extras
      ? { type, id, values, extraValues: extras.map((read) => read(raw)) }
      : { type, id, values };
  }

  private classReader({ type }: Schema, columns: ClassColumns): ClassReader {
    const { attributes, foreignKeys, extraColumns } = columns;

    return {
      type,
      fields: [
        ...Array.from(
          attributes,
          ([property, column]) => [property, this.columnReader(column)] as const,
        ),
        ...Array.from(
          foreignKeys,
          ([property, key]) => [property, this.foreignKeyReader(key)] as const,
        ),
      ],
      extras: extraColumns?.map((column) => this.columnReader(column)),
    };
  }

  /** Adds an expression to the select list unless it is there, and gives its position. */
  private select(sql: string, unqualified = sql): number {
    if (!this.selected.has(sql)) this.selected.set(sql, this.unqualified.push(unqualified) - 1);

    return this.selected.get(sql) as number;
  }

  private columnReader(column: TableColumn): Read {
    if (column.isWriteOnly) return () => null;

    const { select, decode, decodesNull } = column.codec;
    const index = this.select(select(columnSql(MAIN_ALIAS, column)), select(column.sql));

    this.columns.add(column);

    // What the application's own converter throws is passed on as it is.
    if (decodesNull) return (raw) => decode(raw[index]);

    return (raw) => {
      const value = raw[index];

      try {
        return value === null ? null : decode(value);
      } catch (cause) {
        const where = `column "${column.name}" of table "${this.table.name}", at the id ${String(raw[0])}`;

        throw new Error(`${column.label} cannot be read from the ${where}.`, { cause });
      }
    };
  }

  private keyReader(key: readonly TableColumn[]): Read {
    const parts = key.map((column) => this.columnReader(column));

    return parts.length === 1
      ? (parts[0] as Read)
      : (raw): string | null => joinId(parts.map((read) => read(raw) as JsonValue));
  }

  private foreignKeyReader(foreignKey: ForeignKey): Read {
    const { columns, typeColumn } = foreignKey;
    const readId = this.keyReader(columns);
    const readType = typeColumn ? this.columnReader(typeColumn) : this.targetTypeReader(foreignKey);

    return (raw) => {
      const id = readId(raw) as string | null;
      const type = id === null ? null : (readType(raw) as string | null);

      return id === null || type === null ? null : { type, id };
    };
  }

  /** A foreign key does not tell its target's class, or whether that is visible. A subquery does. */
  private targetTypeReader({ columns, targets }: ForeignKey): Read {
    const first = targets[0] as Schema;
    const { sql, primaryKey, discriminator, visibility, hasHiddenRows } =
      this.catalog.tableOf(first);

    if (!hasHiddenRows && (!discriminator || targets.length === 1)) return () => first.type;

    const found = discriminator ? discriminator.codec.select(columnSql('k', discriminator)) : '1';
    const isTarget = keysEqual(termsOf('k', primaryKey), termsOf(MAIN_ALIAS, columns));
    const index = this.select(
      `(select ${found} from ${sql} k${where([isTarget, visibility?.('k') ?? TRUE])})`,
    );
    const fallback = hasHiddenRows ? null : first.type;

    const types = new Map(
      targets.map((target) => [
        discriminator ? this.catalog.classOf(target).discriminatorValue : '1',
        target.type,
      ]),
    );

    this.hasSubquery = true;

    return (raw) => types.get(String(raw[index])) ?? fallback;
  }
}
