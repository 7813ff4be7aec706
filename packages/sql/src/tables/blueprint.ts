import type { RelationshipSchema, Schema } from '@resourcery/core';
import { refuseModelProblems } from '@resourcery/core/internal';
import { Layout, type Join } from '@resourcery/store';

import type { Catalog, Dialect } from '../dialects/dialect';
import { checkMappings } from '../mapping/check-mappings';
import type { JoinMapping, Mapping } from '../mapping/mapping';
import { Names } from '../mapping/names';
import { hasJoin, hasOnlyKey, reversedJoin } from './earlier-tables';
import { TablePlanner } from './plan-tables';
import type { JoinTable, Key, ResourceTable, SqlTable } from './table';

function* findClashes(
  what: string,
  users: readonly { name: string; place: string }[],
): Iterable<string> {
  const first = new Map<string, string>();

  for (const { name, place } of users) {
    const other = first.get(name.toLowerCase());

    if (other) yield `${other} and ${place} both use the ${what} "${name}". Map one to another.`;
    else first.set(name.toLowerCase(), place);
  }
}

/** Every table that a set of schemas needs, in one dialect. */
export class Blueprint {
  readonly layout: Layout;
  readonly names: Names;
  readonly tables: readonly SqlTable[];

  private readonly resources: ReadonlyMap<Schema, ResourceTable>;
  private readonly joins: ReadonlyMap<Join, JoinTable>;

  constructor(
    schemas: readonly Schema[],
    mappings: readonly Mapping[],
    readonly dialect: Dialect,
    /** What the database has, which decides between the two sides of a relationship. */
    existing: Catalog = new Map(),
  ) {
    const names = (this.names = new Names(schemas, mappings));

    const layout = (this.layout = new Layout(
      schemas,
      (side) => names.isMapped(side) || hasOnlyKey(existing, names, side),
    ));

    refuseModelProblems([...checkMappings(mappings, layout)]);

    const planner = new TablePlanner(layout, names, dialect);

    this.resources = new Map(layout.tables.map((one) => [one.root, planner.resourceTable(one)]));

    const taken = new Set(layout.joins.map((join) => names.join(join).table));

    for (const { name } of this.resources.values()) taken.add(name);

    const namesOf = (join: Join): JoinMapping => {
      const [usual, reversed] = [names.join(join), reversedJoin(join, names)];
      const isEarlier = reversed && hasJoin(existing, reversed) && !taken.has(reversed.table);

      return isEarlier && !existing.has(usual.table) ? reversed : usual;
    };

    this.joins = new Map(
      layout.joins.map((join) => [join, planner.joinTable(join, namesOf(join))]),
    );
    this.tables = [...this.resources.values(), ...this.joins.values()];

    refuseModelProblems([
      ...findClashes('table', this.tables),
      ...this.tables.flatMap(({ columns }) => [...findClashes('column', columns)]),
    ]);
  }

  tableOf({ root }: Schema): ResourceTable {
    return this.resources.get(root) as ResourceTable;
  }

  joinTableOf(join: Join): JoinTable {
    return this.joins.get(join) as JoinTable;
  }

  keyOf({ schema, property }: RelationshipSchema): Key {
    return this.tableOf(schema).keys.get(property) as Key;
  }
}
