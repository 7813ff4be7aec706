import { markGenerated, refuseModelProblems } from '@resourcery/core/internal';

import type { Catalog, Dialect, TableInfo } from '../dialects/dialect';
import type { Blueprint } from './blueprint';
import { isNumbered, type SqlTable, type TableColumn } from './table';

function* matchColumn(
  dialect: Dialect,
  table: SqlTable,
  found: TableInfo,
  column: TableColumn,
): Iterable<string> {
  const { name, place, member } = column;
  const where = `column "${name}" of table "${table.name}"`;
  const info = found.column(name);

  if (!info) {
    const addition = `alter table ${table.sql} add ${column.sql} ${dialect.columnType(column, table)}`;
    const present = found.columns.map((other) => other.name).join(', ');

    yield `${place} needs the ${where}, which does not exist. Map it to one of ${present}, or add it: ${addition}`;

    return;
  }

  const codec = dialect.codecFor(column.type, info);

  if (!codec) {
    yield `${place} cannot be kept in the ${where}, which is ${info.declared}. Change the type in the model, or make the column ${dialect.columnType(column, table)}.`;

    return;
  }

  const needsNumbers = isNumbered(column) && member?.kind === 'id' && member.client !== 'required';

  if (needsNumbers && !info.isNumbered && !found.isView) {
    yield `${place} is to be numbered by the database, but the ${where} is not. Make it "${dialect.columnType(column, table)} primary key ${dialect.numbering}", or give the id a "generate" function or client: 'required'.`;
  }

  // A default may be a mere stand-in for a client's value, which a constraint is there to demand.
  if (info.hasDefault && member?.kind === 'attribute') {
    const isGenerated = member.readOnly || member.hidden || member.type.kind === 'datetime';

    for (const schema of isGenerated ? member.schema.family : []) {
      markGenerated(schema, member.property);
    }
  }

  column.info = info;
  column.codec = codec;
}

/** Fits each planned column to the real one, or throws a `ModelError` with every mismatch. */
export function matchTables({ tables, dialect }: Blueprint, catalog: Catalog): void {
  const problems = tables.flatMap((table) => {
    const found = catalog.get(table.name);

    return found
      ? table.columns.flatMap((column) => [...matchColumn(dialect, table, found, column)])
      : `${table.place} needs the table "${table.name}", which does not exist. Map it to another, or set createTables: true.`;
  });

  refuseModelProblems(problems);
}
