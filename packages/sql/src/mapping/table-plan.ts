import type { Schema } from '@resourcery/core';
import { refuseModelProblems } from '@resourcery/core/internal';
import { Layout, type Join, type Storage } from '@resourcery/store';

import { Catalog } from '../catalog/catalog';
import type { ExistingTables } from '../catalog/introspection';
import type { ColumnSpec, JoinKey, ResourceTable, SqlTable, TableColumn } from '../catalog/table';
import { identity } from '../codecs/codec';
import type { Dialect } from '../dialects/dialect';
import { checkMappings } from './check-mappings';
import { hasJoin, hasOnlyForeignKey, reversedJoin } from './earlier-tables';
import type { JoinMapping, Mapping } from './mapping';
import { Names } from './names';
import { TablePlanner, type ColumnFactory, type JoinTable } from './plan-tables';

function* findClashes(
  what: string,
  users: readonly { name: string; label: string }[],
): Iterable<string> {
  const first = new Map<string, string>();

  for (const { name, label } of users) {
    const other = first.get(name.toLowerCase());

    if (other) yield `${other} and ${label} both use the ${what} "${name}". Map one to another.`;
    else first.set(name.toLowerCase(), label);
  }
}

/** Every table that a set of schemas needs, in one dialect. */
export class TablePlan {
  readonly layout: Layout;
  readonly names: Names;
  readonly tables: readonly SqlTable<ColumnSpec>[];

  private readonly resources: readonly ResourceTable<ColumnSpec>[];
  private readonly joinNames: ReadonlyMap<Join, JoinMapping>;

  constructor(
    schemas: readonly Schema[],
    mappings: readonly Mapping[],
    readonly dialect: Dialect,
    /** What the database has, which decides between the two sides of a relationship. */
    existing: ExistingTables = new Map(),
  ) {
    const names = (this.names = new Names(schemas, mappings));

    const layout = (this.layout = new Layout(
      schemas,
      (side) => names.isMapped(side) || hasOnlyForeignKey(existing, names, side),
    ));

    refuseModelProblems([...checkMappings(mappings, layout)]);

    const taken = new Set([
      ...layout.joins.map((join) => names.join(join).table),
      ...layout.tables.map(({ root }) => names.table(root)),
    ]);

    const namesOf = (join: Join): JoinMapping => {
      const [usual, reversed] = [names.join(join), reversedJoin(join, names)];
      const isEarlier = reversed && hasJoin(existing, reversed) && !taken.has(reversed.table);

      return isEarlier && !existing.has(usual.table) ? reversed : usual;
    };

    this.joinNames = new Map(layout.joins.map((join) => [join, namesOf(join)]));

    const { resources, joins } = this.build(identity);

    this.resources = resources;
    this.tables = [...resources, ...joins.values()];

    refuseModelProblems([
      ...findClashes('table', this.tables),
      ...this.tables.flatMap(({ columns }) => [...findClashes('column', columns)]),
    ]);
  }

  tableOf({ root }: Schema): ResourceTable<ColumnSpec> {
    return this.resources.find((table) => table.root === root) as ResourceTable<ColumnSpec>;
  }

  joinTableName(join: Join): string | undefined {
    return this.joinNames.get(join)?.table;
  }

  /** The catalog of these tables, once each column is known to exist. */
  toCatalog(createColumn: ColumnFactory<TableColumn>): Catalog {
    const { resources, joins } = this.build(createColumn);

    return new Catalog(this.layout, resources, (relationship, target) => {
      const { join, side } = this.layout.storageOf(relationship, target) as Storage & {
        kind: 'join';
      };
      const { owner, member } = joins.get(join) as JoinTable<TableColumn>;

      return side === 'owner'
        ? { source: owner, target: member }
        : { source: member, target: owner };
    });
  }

  private build<Column extends ColumnSpec>(
    createColumn: ColumnFactory<Column>,
  ): { resources: ResourceTable<Column>[]; joins: Map<Join, JoinTable<Column>> } {
    const planner = new TablePlanner(this.layout, this.names, this.dialect.syntax, createColumn);
    const joins = new Map(
      Array.from(this.joinNames, ([join, names]) => [join, planner.joinTable(join, names)]),
    );

    const joinKeysTo = (root: Schema): JoinKey<Column>[] =>
      [...joins].flatMap(([join, table]) =>
        (['owner', 'member'] as const)
          .filter((side) => join[side] === root)
          .map((side) => table[side]),
      );

    const resources = this.layout.tables.map((table) =>
      planner.resourceTable(table, joinKeysTo(table.root)),
    );

    return { resources, joins };
  }
}
