import type { FieldSchema, RelationshipSchema, Schema, ValueType } from '@resourcery/core';
import { placeOf, VALUE_TYPES } from '@resourcery/core/internal';
import type { Join, Layout, Table } from '@resourcery/store';

import type { Dialect } from '../dialects/dialect';
import type { JoinMapping } from '../mapping/mapping';
import { defaultName, spansTables, type Names } from '../mapping/names';
import {
  columnOf,
  type ColumnPlan,
  type Index,
  type JoinTable,
  type Key,
  type ResourceTable,
  type TableColumn,
} from './table';

/** Stores spell every id as text, so a numeric one is handled as a bigint is. */
function idTypeOf(targets: readonly Schema[]): ValueType {
  const types = new Set(
    targets.map(({ id }) => (id.type.kind === 'integer' ? VALUE_TYPES.bigint : id.type)),
  );

  return types.size === 1 ? ([...types][0] as ValueType) : VALUE_TYPES.string;
}

/** Each class's copy of a field, or `undefined` for a class that lacks it. */
function copiesOf<Field extends FieldSchema>(root: Schema, field: Field): (Field | undefined)[] {
  return root.family.map((schema) => {
    const copy = schema.member(field.property) as Field | undefined;

    return copy?.computed ? undefined : copy;
  });
}

function isOneToOne(key: RelationshipSchema): boolean {
  return key.targets.every((target) => {
    const inverse = key.inverseOn(target);

    return inverse?.kind === 'to-one' && !inverse.computed;
  });
}

function indexOn(
  table: string,
  columns: readonly TableColumn[],
  suffix: 'key' | 'idx',
  descending: readonly TableColumn[] = [],
): Index {
  const words = columns.map((column) => column.name + (descending.includes(column) ? ' desc' : ''));
  const name = defaultName(table.replace('.', '_'), ...words, suffix);

  return { name, columns, descending, isUnique: suffix === 'key' };
}

/** An index that a mapping asks for. It ends with the id, as every order does. */
function mappedIndex(table: ResourceTable, keys: readonly string[]): Index {
  const columnFor = (key: string): TableColumn => columnOf(table, key.replace(/^-/, ''));
  const descending = keys.filter((key) => key.startsWith('-')).map(columnFor);

  return indexOn(table.name, [...new Set([...keys.map(columnFor), table.id])], 'idx', descending);
}

function columnsOfKey({ id, type }: Key): TableColumn[] {
  return type ? [id, type] : [id];
}

/** Works out the columns and indexes that a layout comes to. */
export class TablePlanner {
  constructor(
    private readonly layout: Layout,
    private readonly names: Names,
    private readonly dialect: Dialect,
  ) {}

  resourceTable({ root, attributes, keys }: Table): ResourceTable {
    const name = this.names.table(root);
    const place = root.model.name;
    const typeName = this.names.typeColumn(root);
    const indexes: Index[] = [];

    const id = this.column({
      name: this.names.column(root, root.id.property),
      role: 'id',
      type: idTypeOf([root]),
      nullable: false,
      place: placeOf(root.id),
      member: root.id,
    });

    const type = typeName
      ? this.typeColumn({ name: typeName, nullable: false, place: `${place}'s typeColumn` })
      : undefined;

    const attributeColumns = attributes.map((member) => {
      const copies = copiesOf(root, member);

      const column = this.column({
        name: this.names.column(root, member.property),
        role: 'attribute',
        type: member.type,
        nullable: copies.some((copy) => copy?.nullable ?? true),
        place: placeOf(member),
        member,
      });

      if (copies.some((copy) => copy?.unique)) indexes.push(indexOn(name, [column], 'key'));

      return [member.property, column] as const;
    });

    const keyColumns = keys.map((member) => {
      const key = this.key(root, member);
      const isUnique = copiesOf(root, member).every((copy) => !copy || isOneToOne(copy));

      indexes.push(indexOn(name, columnsOfKey(key), isUnique ? 'key' : 'idx'));

      return [member.property, key] as const;
    });

    const table: ResourceTable = {
      name,
      sql: this.dialect.quoteTable(name),
      place,
      root,
      id,
      type,
      attributes: new Map(attributeColumns),
      keys: new Map(keyColumns),
      primaryKey: [id],
      indexes,
      columns: [
        id,
        ...(type ? [type] : []),
        ...attributeColumns.map(([, column]) => column),
        ...keyColumns.flatMap(([, key]) => columnsOfKey(key)),
      ],
    };

    for (const keys of this.names.of(root).flatMap((mapping) => mapping.indexes ?? [])) {
      const index = mappedIndex(table, [keys].flat());

      if (!indexes.some((other) => other.name === index.name)) indexes.push(index);
    }

    return table;
  }

  joinTable(join: Join, { table: name, column, targetColumn }: JoinMapping): JoinTable {
    const place = placeOf(join.relationship);

    const end = (name: string, references: Schema): TableColumn =>
      this.column({
        name,
        role: 'key',
        type: idTypeOf([references]),
        nullable: false,
        place,
        references,
      });

    const owner = end(column, join.owner);
    const member = end(targetColumn, join.member);
    const columns = [owner, member];

    return {
      name,
      sql: this.dialect.quoteTable(name),
      place,
      owner,
      member,
      columns,
      primaryKey: columns,
      indexes: [indexOn(name, [member, owner], 'idx')],
    };
  }

  private key(root: Schema, member: RelationshipSchema): Key {
    const copies = copiesOf(root, member);
    const holders = copies.filter((copy) => copy && this.layout.holdsKey(copy));
    const targets = [...new Set(holders.flatMap((copy) => copy?.targets ?? []))];
    const names = this.names.keyColumns(root, member.property);
    const isSpread = spansTables(targets);
    const shared = { nullable: !copies.every((copy) => copy?.required), place: placeOf(member) };

    return {
      targets,
      type: isSpread ? this.typeColumn({ ...shared, name: names.type, member }) : undefined,
      id: this.column({
        ...shared,
        name: names.id,
        role: 'key',
        type: idTypeOf(targets),
        member,
        references: isSpread ? undefined : targets[0]?.root,
      }),
    };
  }

  private typeColumn(plan: Omit<ColumnPlan, 'role' | 'type'>): TableColumn {
    return this.column({ ...plan, role: 'type', type: VALUE_TYPES.string });
  }

  private column(plan: ColumnPlan): TableColumn {
    return { ...plan, sql: this.dialect.quote(plan.name) } as TableColumn;
  }
}
