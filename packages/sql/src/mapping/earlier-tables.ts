// Adding an inverse to a relationship can change which side names the join table, or holds the
// foreign key. The links are then still where the earlier model kept them.

import type { RelationshipSchema } from '@resourcery/core';
import { placeOf } from '@resourcery/core/internal';
import type { Join, Warning } from '@resourcery/store';

import type { ExistingTables } from '../catalog/introspection';
import type { JoinMapping } from './mapping';
import { defaultJoin, type Names } from './names';
import type { TablePlan } from './table-plan';

/** A join table that a relationship had before it was given an inverse, as its owner would see it. */
interface EarlierJoin {
  readonly relationship: RelationshipSchema;
  readonly mapping: JoinMapping;
}

/** The table that the other side of an unmapped many-to-many would have by itself. */
export function reversedJoin(join: Join, names: Names): JoinMapping | undefined {
  const { inverse, owner } = join;
  if (!inverse || names.mappedJoin(join)) return undefined;

  const { table, column, targetColumn } = defaultJoin(inverse, owner);

  return { table, column: targetColumn, targetColumn: column };
}

/** The join tables that earlier versions of the models may have had, besides today's. */
export function earlierJoins({ layout, names, tables }: TablePlan): EarlierJoin[] {
  const reversed = layout.joins.flatMap((join) => {
    const mapping = reversedJoin(join, names);

    return mapping && join.inverse ? { relationship: join.inverse, mapping } : [];
  });

  const replacedByForeignKeys = layout.schemas
    .flatMap(({ relationships }) => relationships)
    .filter(({ kind, computed }) => kind === 'to-many' && !computed)
    .flatMap((relationship) =>
      relationship.targets
        .filter((target) => layout.storageOf(relationship, target).kind === 'inverse')
        .map((target) => ({ relationship, mapping: defaultJoin(relationship, target.root) })),
    );

  const byTable = new Map(
    [...replacedByForeignKeys, ...reversed].reverse().map((one) => [one.mapping.table, one]),
  );

  for (const { name } of tables) byTable.delete(name);

  return [...byTable.values()];
}

/** Whether the database has a join table with these columns. */
export function hasJoin(
  existing: ExistingTables,
  { table, column, targetColumn }: JoinMapping,
): boolean {
  const found = existing.get(table);

  return Boolean(found?.column(column) && found.column(targetColumn));
}

/** Whether only this side of a one-to-one has its foreign key in the database. */
export function hasOnlyForeignKey(
  existing: ExistingTables,
  names: Names,
  side: RelationshipSchema,
): boolean {
  const hasForeignKey = ({ schema, property }: RelationshipSchema): boolean | undefined => {
    const table = existing.get(names.table(schema.root));

    return table && table.column(names.foreignKeyColumns(schema.root, property).id) !== undefined;
  };

  return side.targets.every((target) => {
    const inverse = side.inverseOn(target);

    return (
      inverse && !names.isMapped(inverse) && hasForeignKey(side) && hasForeignKey(inverse) === false
    );
  });
}

/** Whether the database may keep a relationship's links elsewhere than a plan of the models alone does. */
export function mayDifferFrom({ layout, names }: TablePlan, existing: ExistingTables): boolean {
  const reversedJoins = layout.joins.flatMap((join) => reversedJoin(join, names) ?? []);
  const sides = layout.schemas.flatMap(({ relationships }) => relationships);

  return (
    reversedJoins.some((mapping) => hasJoin(existing, mapping)) ||
    sides.some(
      (side) =>
        side.kind === 'to-one' &&
        !layout.holdsKey(side) &&
        hasOnlyForeignKey(existing, names, side),
    )
  );
}

/** Warns of each join table that exists, and whose links the models no longer see. */
export function unusedJoinWarnings(plan: TablePlan, existing: ExistingTables): Warning[] {
  const { layout, dialect } = plan;

  return earlierJoins(plan)
    .filter(({ mapping }) => hasJoin(existing, mapping))
    .map(({ relationship, mapping }) => {
      const join = layout.joins.find(({ inverse }) => inverse === relationship);
      const used = join && plan.joinTableName(join);

      const fix = used
        ? `They are kept in "${used}". Copy those that it lacks, with owner_id and member_id swapped, and drop ${dialect.syntax.quoteTable(mapping.table)}; or choose a table with "joins" in a mapping.`
        : `They are kept in the foreign key of its inverse. Copy them into that, and drop ${dialect.syntax.quoteTable(mapping.table)}.`;

      return {
        code: 'unused-join-table',
        message: `The links of ${placeOf(relationship)} in the table "${mapping.table}" are not served. ${fix}`,
      };
    });
}
