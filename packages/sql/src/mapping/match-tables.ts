import { markGenerated, refuseModelProblems } from '@resourcery/core/internal';

import type { Catalog } from '../catalog/catalog';
import type { ColumnInfo, ExistingTables, TableInfo } from '../catalog/introspection';
import { isAutoIncrement, type ColumnSpec, type SqlTable } from '../catalog/table';
import type { Codec } from '../codecs/codec';
import type { Dialect } from '../dialects/dialect';
import { codecFor } from '../dialects/type-table';
import type { TablePlan } from './table-plan';

function* matchColumn(
  { ddl, types }: Dialect,
  table: SqlTable<ColumnSpec>,
  found: TableInfo,
  column: ColumnSpec,
): Iterable<string> {
  const { name, label, member } = column;
  const where = `column "${name}" of table "${table.name}"`;
  const info = found.column(name);

  if (!info) {
    const addition = `alter table ${table.sql} add ${column.sql} ${ddl.columnType(column, table)}`;
    const present = found.columns.map((other) => other.name).join(', ');

    yield `${label} needs the ${where}, which does not exist. Map it to one of ${present}, or add it: ${addition}`;

    return;
  }

  if (!codecFor(types, column.type, info)) {
    yield `${label} cannot be kept in the ${where}, which is ${info.declared}. Change the type in the model, or make the column ${ddl.columnType(column, table)}.`;

    return;
  }

  const needsNumbers =
    isAutoIncrement(column) && member?.kind === 'id' && member.client !== 'required';

  if (needsNumbers && !info.isAutoIncrement && !found.isView) {
    yield `${label} is to be numbered by the database, but the ${where} is not. Make it "${ddl.columnType(column, table)} primary key ${ddl.autoIncrement}", or give the id a "generate" function or client: 'required'.`;
  }

  // Other defaults, such as '', may be just what the model's constraints are there to refuse.
  if (info.hasDefault && member?.kind === 'attribute') {
    const isGenerated = member.readOnly || member.hidden || member.type.kind === 'datetime';

    for (const schema of isGenerated ? member.schema.family : []) {
      markGenerated(schema, member.property);
    }
  }
}

/** Matches each planned column with the real one and gives the catalog, or throws a `ModelError` with every mismatch. */
export function matchTables(plan: TablePlan, existing: ExistingTables): Catalog {
  const { tables, dialect } = plan;

  const problems = tables.flatMap((table) => {
    const found = existing.get(table.name);

    return found
      ? table.columns.flatMap((column) => [...matchColumn(dialect, table, found, column)])
      : `${table.label} needs the table "${table.name}", which does not exist. Map it to another, or set createTables: true.`;
  });

  refuseModelProblems(problems);

  return plan.toCatalog((spec, table) => {
    const info = existing.get(table)?.column(spec.name) as ColumnInfo;

    return { ...spec, info, codec: codecFor(dialect.types, spec.type, info) as Codec };
  });
}
