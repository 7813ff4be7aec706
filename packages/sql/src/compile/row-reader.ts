import type { JsonValue, ResourceIdentifier, Schema } from '@resourcery/core';
import type { Row } from '@resourcery/store';

import type { Blueprint } from '../tables/blueprint';
import type { Key, ResourceTable, TableColumn } from '../tables/table';

/** One row as the driver gives it. */
export type Cells = readonly unknown[];

type Read = (cells: Cells) => JsonValue | ResourceIdentifier;

/** The alias that the table of a query's own rows always has. */
export const MAIN = 't0';

/** Selects the columns of one table, and turns what comes back into rows. */
export class RowReader {
  /** The select list, for a query whose first alias is this table. */
  readonly list: string;
  /** The same for `returning`, unless it has to look into other rows. */
  readonly returning: string | undefined;
  /** The columns behind `list`, as they are. */
  readonly bareList: string;
  /** How many cells a row takes. What a query adds comes after them. */
  readonly width: number;

  private readonly selections: ((prefix: string) => string)[] = [];
  private readonly columns = new Set<string>();
  private readonly fields = new Map<string, (readonly [property: string, read: Read])[]>();
  private readonly readId: Read;
  private readonly readType: Read;
  private looksUp = false;

  constructor(
    private readonly blueprint: Blueprint,
    private readonly table: ResourceTable,
  ) {
    const { root, id, type, attributes, keys } = table;

    this.readId = this.column(id);
    this.readType = type ? this.column(type) : (): string => root.type;

    const readers = [
      ...Array.from(attributes, ([property, column]) => [property, this.column(column)] as const),
      ...Array.from(keys, ([property, key]) => [property, this.key(key)] as const),
    ];

    for (const schema of root.family) {
      this.fields.set(
        schema.type,
        readers.filter(([property]) => this.stores(schema, property)),
      );
    }

    const listWith = (prefix: string): string =>
      this.selections.map((select, index) => `${select(prefix)} as c${index}`).join(', ');

    this.width = this.selections.length;
    this.list = listWith(`${MAIN}.`);
    this.bareList = Array.from(this.columns, (sql) => `${MAIN}.${sql}`).join(', ');
    this.returning = this.looksUp ? undefined : listWith('');
  }

  read(cells: Cells): Row {
    const type = this.readType(cells) as string;
    const values: Record<string, JsonValue | ResourceIdentifier> = {};

    for (const [property, read] of this.fields.get(type) ?? []) values[property] = read(cells);

    return { type, id: this.readId(cells) as string, values };
  }

  private stores(schema: Schema, property: string): boolean {
    const member = schema.member(property);
    if (!member || member.kind === 'id') return false;

    return member.kind === 'attribute' ? !member.computed : this.blueprint.layout.holdsKey(member);
  }

  private column({ name, sql, codec, place }: TableColumn): Read {
    const index = this.selections.push((prefix) => codec.select(prefix + sql)) - 1;
    const { decode } = codec;

    this.columns.add(sql);

    return (cells) => {
      const raw = cells[index];

      try {
        return raw === null ? null : decode(raw);
      } catch (cause) {
        const where = `column "${name}" of table "${this.table.name}", at the id ${String(cells[0])}`;

        throw new Error(`${place} cannot be read from the ${where}.`, { cause });
      }
    };
  }

  private key(key: Key): Read {
    const readId = this.column(key.id);
    const readType = key.type ? this.column(key.type) : this.targetType(key);

    return (cells) => {
      const id = readId(cells) as string | null;
      const type = id === null ? null : (readType(cells) as string | null);

      return id === null || type === null ? null : { type, id };
    };
  }

  /** A key into a hierarchy does not say which class it points at, so the target's row is asked. */
  private targetType({ id: key, targets }: Key): Read {
    const first = targets[0] as Schema;
    const { sql: table, id, type } = this.blueprint.tableOf(first);

    if (!type || targets.length === 1) return () => first.type;

    const index = this.selections.length;
    const types = new Set(targets.map((target) => target.type));

    this.looksUp = true;
    this.selections.push(
      (prefix) =>
        `(select ${type.codec.select(`k.${type.sql}`)} from ${table} k where k.${id.sql} = ${prefix}${key.sql})`,
    );

    return (cells) => (types.has(String(cells[index])) ? String(cells[index]) : first.type);
  }
}
