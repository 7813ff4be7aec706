import type { FieldSchema, RelationshipSchema, Schema } from '@resourcery/core';
import { placeOf, VALUE_TYPES } from '@resourcery/core/internal';
import type { Join, Layout, Table } from '@resourcery/store';

import { defaultName } from '../catalog/default-name';
import { idTypeOf } from '../catalog/keys';
import type {
  ClassColumns,
  ColumnSpec,
  ForeignKey,
  Index,
  JoinKey,
  ResourceTable,
  SqlTable,
} from '../catalog/table';
import type { Syntax } from '../dialects/dialect';
import type { JoinMapping } from './mapping';
import { spansTables, type Names } from './names';

/** Each class's copy of a field, or `undefined` for a class that lacks it. */
function copiesOf<Field extends FieldSchema>(root: Schema, field: Field): (Field | undefined)[] {
  return root.family.map((schema) => {
    const copy = schema.member(field.property) as Field | undefined;

    return copy?.computed ? undefined : copy;
  });
}

function isOneToOne(toOne: RelationshipSchema): boolean {
  return toOne.targets.every((target) => {
    const inverse = toOne.inverseOn(target);

    return inverse?.kind === 'to-one' && !inverse.computed;
  });
}

function indexOn<Column extends ColumnSpec>(
  table: string,
  columns: readonly Column[],
  suffix: 'key' | 'idx',
  descending: readonly Column[] = [],
): Index<Column> {
  const words = columns.map((column) => column.name + (descending.includes(column) ? ' desc' : ''));
  const name = defaultName(table.replace('.', '_'), ...words, suffix);

  return { name, columns, descending, isUnique: suffix === 'key' };
}

function columnsOfForeignKey<Column>({
  columns,
  typeColumn,
}: ForeignKey<Column>): readonly Column[] {
  return typeColumn ? [...columns, typeColumn] : columns;
}

/** Makes a table's column from what the models need of it. */
export type ColumnFactory<Column> = (spec: ColumnSpec, table: string) => Column;

/** The table of a many-to-many. */
export interface JoinTable<Column> extends SqlTable<Column> {
  readonly owner: JoinKey<Column>;
  readonly member: JoinKey<Column>;
}

/** Works out the columns and indexes that a layout comes to. */
export class TablePlanner<Column extends ColumnSpec> {
  constructor(
    private readonly layout: Layout,
    private readonly names: Names,
    private readonly syntax: Syntax,
    private readonly createColumn: ColumnFactory<Column>,
  ) {}

  resourceTable(
    { root, attributes, keys }: Table,
    joinKeys: readonly JoinKey<Column>[],
  ): ResourceTable<Column> {
    const { names } = this;
    const name = names.table(root);
    const label = root.model.name;
    const typeName = names.typeColumn(root);
    const indexes: Index<Column>[] = [];

    const primaryKey = [
      this.column(name, {
        name: names.column(root, root.id.property),
        type: idTypeOf([root]),
        nullable: false,
        label: placeOf(root.id),
        member: root.id,
      }),
    ];

    const discriminator = typeName
      ? this.column(name, {
          name: typeName,
          type: VALUE_TYPES.string,
          nullable: false,
          label: `${label}'s typeColumn`,
        })
      : undefined;

    const attributeColumns = new Map(
      attributes.map((member) => {
        const copies = copiesOf(root, member);

        const column = this.column(name, {
          name: names.column(root, member.property),
          type: member.type,
          nullable: copies.some((copy) => copy?.nullable ?? true),
          label: placeOf(member),
          member,
        });

        if (copies.some((copy) => copy?.unique)) indexes.push(indexOn(name, [column], 'key'));

        return [member.property, column];
      }),
    );

    const foreignKeys = new Map(
      keys.map((member) => {
        const foreignKey = this.foreignKey(name, root, member);
        const isUnique = copiesOf(root, member).every((copy) => !copy || isOneToOne(copy));

        indexes.push(indexOn(name, columnsOfForeignKey(foreignKey), isUnique ? 'key' : 'idx'));

        return [member.property, foreignKey];
      }),
    );

    const columnsFor = (sortKey: string): readonly Column[] => {
      const property = sortKey.replace(/^-/, '');
      const attribute = attributeColumns.get(property);

      return attribute ? [attribute] : (foreignKeys.get(property)?.columns ?? primaryKey);
    };

    // An index that a mapping asks for ends with the primary key, as every order does.
    for (const mapped of names.of(root).flatMap((mapping) => mapping.indexes ?? [])) {
      const sortKeys = [mapped].flat();
      const descending = sortKeys.filter((key) => key.startsWith('-')).flatMap(columnsFor);
      const columns = new Set([...sortKeys.flatMap(columnsFor), ...primaryKey]);
      const index = indexOn(name, [...columns], 'idx', descending);

      if (!indexes.some((other) => other.name === index.name)) indexes.push(index);
    }

    const classOf = (schema: Schema): ClassColumns<Column> => ({
      discriminatorValue: schema.type,
      attributes: new Map(
        [...attributeColumns].filter(([property]) => this.stores(schema, property)),
      ),
      foreignKeys: new Map([...foreignKeys].filter(([property]) => this.stores(schema, property))),
    });

    return {
      name,
      sql: this.syntax.quoteTable(name),
      label,
      root,
      primaryKey,
      discriminator,
      foreignKeys: [...foreignKeys.values()],
      classes: new Map(root.family.map((schema) => [schema, classOf(schema)])),
      joinKeys,
      indexes,
      columns: [
        ...primaryKey,
        ...(discriminator ? [discriminator] : []),
        ...attributeColumns.values(),
        ...[...foreignKeys.values()].flatMap(columnsOfForeignKey),
      ],
    };
  }

  joinTable(join: Join, { table: name, column, targetColumn }: JoinMapping): JoinTable<Column> {
    const label = placeOf(join.relationship);
    const sql = this.syntax.quoteTable(name);

    const keyTo = (target: Schema, columnName: string): JoinKey<Column> & ForeignKey<Column> => ({
      table: sql,
      targets: [target],
      columns: [
        this.column(name, { name: columnName, type: idTypeOf([target]), nullable: false, label }),
      ],
    });

    const owner = keyTo(join.owner, column);
    const member = keyTo(join.member, targetColumn);
    const columns = [...owner.columns, ...member.columns];

    return {
      name,
      sql,
      label,
      owner,
      member,
      columns,
      primaryKey: columns,
      foreignKeys: [owner, member],
      indexes: [indexOn(name, [...member.columns, ...owner.columns], 'idx')],
    };
  }

  private stores(schema: Schema, property: string): boolean {
    const member = schema.member(property);
    if (!member || member.kind === 'id') return false;

    return member.kind === 'attribute' ? !member.computed : this.layout.holdsKey(member);
  }

  private foreignKey(table: string, root: Schema, member: RelationshipSchema): ForeignKey<Column> {
    const copies = copiesOf(root, member);
    const holders = copies.filter((copy) => copy && this.layout.holdsKey(copy));
    const targets = [...new Set(holders.flatMap((copy) => copy?.targets ?? []))];
    const names = this.names.foreignKeyColumns(root, member.property);
    const shared = {
      nullable: !copies.every((copy) => copy?.required),
      label: placeOf(member),
      member,
    };

    return {
      targets,
      columns: [this.column(table, { ...shared, name: names.id, type: idTypeOf(targets) })],
      typeColumn: spansTables(targets)
        ? this.column(table, { ...shared, name: names.type, type: VALUE_TYPES.string })
        : undefined,
    };
  }

  private column(table: string, spec: Omit<ColumnSpec, 'sql'>): Column {
    return this.createColumn({ ...spec, sql: this.syntax.quote(spec.name) }, table);
  }
}
